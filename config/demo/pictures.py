"""Drawn stand-ins for an adjuster's photographs and an insured's signature."""

import io
import math
from random import Random
from typing import NamedTuple

from PIL import Image, ImageDraw, ImageFont

WIDTH = 800
HEIGHT = 600
HORIZON = 170
SKY = ((126, 168, 214), (222, 232, 238))
SOIL = ((150, 128, 100), (84, 62, 44))
WITHERED = (158, 132, 78)
TREES = (74, 98, 78)
ROWS_EACH_SIDE = 16
PLANTS_IN_A_ROW = 22
CAPTION = "A drawing, made up for the demo"

Color = tuple[int, int, int]


class Plant(NamedTuple):
    leaf: Color
    top: Color
    height: float  # for a width of 1


PLANTS = {
    "cabbage": Plant((70, 122, 96), (168, 204, 150), 0.65),
    "sweet_corn": Plant((62, 120, 48), (120, 168, 72), 1.7),
    "canola": Plant((78, 126, 62), (132, 170, 84), 1.1),
    "els_cotton": Plant((58, 100, 52), (104, 146, 76), 1.1),
    "forage": Plant((64, 128, 58), (100, 160, 80), 0.6),
}


def field_picture(crop: str, standing: float, chance: Random) -> bytes:
    """A JPEG of rows running to the horizon, in which this part of the plants is sound."""
    picture = Image.new("RGB", (WIDTH, HEIGHT))
    pen = ImageDraw.Draw(picture)
    _fade(pen, 0, HORIZON, *SKY)
    _fade(pen, HORIZON, HEIGHT, *SOIL)
    for tree in range(0, WIDTH, 14):
        crown = HORIZON - chance.randint(4, 16)
        pen.ellipse((tree - 14, crown, tree + 14, HORIZON + 4), TREES)
    for step in range(PLANTS_IN_A_ROW, 0, -1):
        nearness = 1.6 / (step * 0.6 + 1)
        y = HORIZON + (HEIGHT - HORIZON) * nearness
        for row in range(-ROWS_EACH_SIDE, ROWS_EACH_SIDE + 1):
            x = WIDTH / 2 + (row + chance.uniform(0.42, 0.58)) * 210 * nearness
            plant = PLANTS[crop]
            if chance.random() > standing:
                plant = Plant(WITHERED, (122, 98, 60), plant.height * 0.45)
            _draw_plant(pen, plant, (x, y), 140 * nearness, chance)
    pen.rectangle((0, HEIGHT - 40, WIDTH, HEIGHT), (27, 33, 29))
    pen.text((14, HEIGHT - 32), CAPTION, "white", ImageFont.load_default(22))
    saved = io.BytesIO()
    picture.save(saved, "JPEG", quality=80)
    return saved.getvalue()


def _fade(pen: ImageDraw.ImageDraw, top: int, bottom: int, first: Color, last: Color) -> None:
    for y in range(top, bottom):
        along = (y - top) / (bottom - top)
        color = [round(a + (b - a) * along) for a, b in zip(first, last, strict=True)]
        pen.line((0, y, WIDTH, y), tuple(color))


def _draw_plant(
    pen: ImageDraw.ImageDraw, plant: Plant, foot: tuple[float, float], width: float, chance: Random
) -> None:
    """A fan of leaves, the inner ones paler."""
    x, y = foot
    for color, reach in ((plant.leaf, 1.0), (plant.top, 0.6)):
        for leaf in range(7):
            angle = math.pi * (leaf + chance.uniform(0.2, 0.8)) / 7
            across = math.cos(angle) * width * reach * 0.6
            up = math.sin(angle) * width * reach * plant.height
            girth = width * 0.11
            middle = (x + across * 0.6, y - up * 0.6)
            outline = [
                (x, y),
                (middle[0] - girth * math.sin(angle), middle[1] - girth * math.cos(angle)),
                (x + across, y - up),
                (middle[0] + girth * math.sin(angle), middle[1] + girth * math.cos(angle)),
            ]
            pen.polygon(outline, color)


def signature(name: str) -> list[list[list[int]]]:
    """Two looping strokes on the signature pad, always the same for one name."""
    hand = Random(name)
    strokes = []
    for start in (70, 300):
        heights = [62] + [hand.choice((14, 18, 22, 44)) for _ in range(hand.randint(4, 6))]
        stroke = []
        for letter, height in enumerate(heights):
            for step in range(16):
                turn = 2 * math.pi * step / 16
                rise = height * (1 - math.cos(turn))
                x = start + 29 * (letter + step / 16) + 13 * math.sin(turn) + rise * 0.2
                stroke.append([round(x), round(160 - rise)])
        strokes.append(stroke)
    return strokes
