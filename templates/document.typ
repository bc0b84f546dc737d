// Prints what policies/web/documents.py makes. The data arrives as JSON and is never read as markup.
#let doc = json(bytes(sys.inputs.document))
#let green = rgb("#1d3d2f")
#let grey = rgb("#56605a")
#let rule = 0.4pt + rgb("#cfcbbf")

#set document(title: doc.title + ". " + doc.subtitle, date: none)
#set text(font: "Source Sans Pro", size: 9.5pt, ligatures: false, hyphenate: false)
#set par(leading: 0.5em, spacing: 0.8em)
#set page(
  paper: "us-letter",
  margin: (x: 0.7in, top: 0.65in, bottom: 0.8in),
  footer: context text(size: 8pt, fill: grey, grid(
    columns: (1fr, auto),
    [#doc.subtitle #h(1em) #doc.warning],
    [Page #counter(page).display("1 of 1", both: true)],
  )),
)
#show heading: it => block(above: 15pt, below: 6pt, sticky: true, text(size: 11.5pt, fill: green, it.body))
#set table(stroke: (x, y) => (bottom: rule), inset: (x: 4pt, y: 4pt))

// A very long word is given places to break, so that it cannot run off the page.
#let wrapped(words) = words.replace(regex("\S{28}"), found => found.text + "\u{200b}")
#let quiet(words) = text(fill: grey, wrapped(words))

#let facts(rows) = grid(
  columns: (auto, 1fr, auto, 1fr),
  column-gutter: 9pt,
  row-gutter: 6.5pt,
  ..rows.map(((label, value)) => (quiet(label), wrapped(value))).flatten(),
)

#let records(part) = {
  // A column's share follows its longest cell, within bounds, and fits its heading's longest word.
  let share(place) = calc.max(
    calc.min(calc.max(..part.rows.map(row => row.at(place).len())), 56),
    ..part.head.at(place).split(" ").map(word => word.len()),
  ) + 3
  table(
    columns: range(part.head.len()).map(place => share(place) * 1fr),
    align: (x, y) => if x in part.numbers { right } else { left },
    table.header(..part.head.map(words => text(size: 8.5pt, weight: "semibold", fill: grey, words))),
    ..part.rows.flatten().map(wrapped),
  )
}

#let steps(rows) = table(
  columns: (20pt, 76pt, 1fr, auto),
  align: (right, left, left, right),
  ..rows.map(step => (
    quiet(str(step.number)),
    quiet(step.clause),
    table.cell(breakable: step.arithmetic.len() > 1500, {
      wrapped(step.text)
      if step.arithmetic != "" { linebreak(); quiet(step.arithmetic) }
    }),
    text(weight: "semibold", step.shown),
  )).flatten(),
)

#let signature(row) = {
  box(width: 100%, height: 50pt, stroke: (bottom: 0.6pt), for stroke in row.strokes {
    let points = stroke.map(((x, y)) => (x * 0.25pt, y * 0.25pt))
    place(curve(stroke: 0.9pt, curve.move(points.first()), ..points.slice(1).map(curve.line)))
  })
  [\ #row.who, and date \ #quiet(row.note)]
}

#let drawing(picture) = {
  let at((x, y)) = (x * 1pt, y * 1pt)
  let put(spot, body) = place(dx: spot.at(0) * 1pt - 60pt, dy: spot.at(1) * 1pt - 10pt,
    box(width: 120pt, height: 20pt, align(center + horizon, body)))
  let sides(ring) = (
    curve.move(at(ring.first())),
    ..ring.slice(1).map(point => curve.line(at(point))),
    curve.close(),
  )
  let north-arrow = polygon(fill: black, (4pt, 0pt), (8pt, 14pt), (4pt, 11pt), (0pt, 14pt))
  let fills = (field: rgb("#eef3ec"), whole: none, part: rgb("#e7c46a"))
  box(width: picture.width * 1pt, height: picture.height * 1pt, stroke: rule, {
    for area in picture.areas {
      let dash = if area.style == "whole" { "dashed" } else { none }
      place(curve(
        fill: fills.at(area.style),
        fill-rule: "even-odd",
        stroke: (paint: green, thickness: 0.8pt, dash: dash),
        ..area.rings.map(sides).flatten(),
      ))
    }
    for pin in picture.pins {
      if pin.is_sample {
        put(pin.at, circle(radius: 1.8pt, fill: black))
      } else {
        put(pin.at, square(size: 4pt, stroke: 0.8pt, fill: white))
      }
    }
    for label in picture.labels { put(label.at, text(size: 8.5pt, weight: "semibold", label.text)) }
    place(top + right, dx: -10pt, dy: 8pt, align(center, stack(spacing: 3pt, north-arrow, [N])))
    place(bottom + left, dx: 10pt, dy: -7pt, stack(dir: ltr, spacing: 4pt,
      box(width: picture.scale.length * 1pt, height: 5pt, stroke: (left: 0.8pt, right: 0.8pt, bottom: 0.8pt)),
      text(size: 8.5pt, picture.scale.words)))
  })
}

#let drought(part) = {
  let fills = ("#f5e65a", "#f7c877", "#ee8f1e", "#c8201a", "#5c0a0a").map(rgb)
  set text(size: 8.5pt, fill: grey)
  let axis = grid(rows: (1fr, auto, 1fr), align: (x, y) => (top, horizon, bottom).at(y), [100%], [50%], [0])
  grid(columns: (26pt, 1fr), rows: 90pt, axis,
    box(width: 100%, height: 100%, stroke: (y: rule), {
      place(dy: 50%, line(length: 100%, stroke: rule))
      for week in part.rows {
        for piece in week.pieces {
          place(dx: week.left * 1%, dy: piece.top * 1%,
            rect(width: part.picture.bar_width * 1%, height: piece.height * 1%, fill: fills.at(piece.level)))
        }
        place(dx: week.left * 1%, dy: 100% + 4pt, week.tick)
      }
    }))
  v(12pt)
  for (fill, words) in fills.zip(part.head) [#box(square(size: 6pt, fill: fill)) #words #h(8pt)]
  par[Share of the county, by week. #part.remark]
}

#quiet(doc.office)
#block(above: 7pt, below: 8pt, text(size: 19pt, weight: "semibold", fill: green, doc.title))
#quiet(doc.subtitle)
#line(length: 100%, stroke: 1pt + green)

#for part in doc.blocks {
  if part.title != "" { heading(part.title) }
  if part.kind == "amount" {
    block(width: 100%, fill: rgb("#eef3ec"), inset: 10pt, below: 12pt, grid(
      columns: (1fr, auto),
      align: horizon,
      {
        text(size: 12pt, weight: "semibold", part.label)
        if part.remark != "" { linebreak(); quiet(part.remark) }
      },
      text(size: 18pt, weight: "semibold", fill: green, part.value),
    ))
  } else if part.kind == "facts" {
    facts(part.rows)
  } else if part.kind == "table" {
    records(part)
  } else if part.kind == "steps" {
    steps(part.rows)
  } else if part.kind == "list" {
    list(..part.rows.map(wrapped))
  } else if part.kind == "drawing" {
    block(breakable: false, { drawing(part.picture); par(quiet(part.remark)) })
  } else if part.kind == "drought" {
    block(breakable: false, drought(part))
  } else if part.kind == "signatures" {
    block(breakable: false, grid(columns: (1fr,) * 3, column-gutter: 16pt, ..part.rows.map(signature)))
  } else {
    for row in part.rows { par(wrapped(row)) }
  }
}
