// The pad on which the insured signs. Strokes are sent as points, not as a picture.

export function prepareSignature(form) {
  const pad = form.querySelector("[data-signature]");
  if (!pad) return;
  const pen = Object.assign(pad.getContext("2d"), { lineWidth: 3, lineCap: "round", lineJoin: "round" });
  let strokes = [];

  function draw() {
    pen.clearRect(0, 0, pad.width, pad.height);
    for (const stroke of strokes) {
      pen.beginPath();
      stroke.forEach(([x, y]) => pen.lineTo(x, y));
      pen.stroke();
    }
    form.elements.drawn.value = JSON.stringify(strokes);
  }

  function point(event) {
    const scale = pad.width / pad.clientWidth;
    return [Math.round(event.offsetX * scale), Math.round(event.offsetY * scale)];
  }

  pad.addEventListener("pointerdown", (event) => {
    pad.setPointerCapture(event.pointerId);
    strokes.push([point(event)]);
    pad.dispatchEvent(new Event("input", { bubbles: true }));
  });
  pad.addEventListener("pointermove", (event) => {
    if (!pad.hasPointerCapture(event.pointerId)) return;
    strokes.at(-1).push(point(event));
    draw();
  });
  form.querySelector("[data-signature-clear]").addEventListener("click", () => {
    strokes = [];
    draw();
  });
  draw();
}
