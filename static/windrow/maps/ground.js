// Distances and areas, for the eye only. The server measures every outline again.
// A point is [latitude, longitude].

const EQUATOR_RADIUS = 6_378_137;
const ECCENTRICITY_SQUARED = 0.00669438;
const SQUARE_METRES_PER_ACRE = 4046.8564224;
const METRES_PER_FOOT = 0.3048;
const METRES_PER_MILE = 1609.344;
const DIRECTIONS = ["north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"];

const radians = (degrees) => (degrees * Math.PI) / 180;

// Gives each point as metres east and north of the first.
function flat(points) {
  const latitudes = points.map(([latitude]) => latitude);
  const middle = radians((Math.min(...latitudes) + Math.max(...latitudes)) / 2);
  const squeeze = 1 - ECCENTRICITY_SQUARED * Math.sin(middle) ** 2;
  const eastward = (EQUATOR_RADIUS / Math.sqrt(squeeze)) * Math.cos(middle);
  const northward = (EQUATOR_RADIUS * (1 - ECCENTRICITY_SQUARED)) / squeeze ** 1.5;
  const [south, west] = points[0];
  return points.map(([latitude, longitude]) => [
    radians(longitude - west) * eastward,
    radians(latitude - south) * northward,
  ]);
}

const sidesOf = (corners) => corners.map((corner, place) => [corner, corners[(place + 1) % corners.length]]);

export function acresWithin(points) {
  const doubled = sidesOf(flat(points)).reduce((sum, [[x1, y1], [x2, y2]]) => sum + x1 * y2 - x2 * y1, 0);
  return Math.abs(doubled) / 2 / SQUARE_METRES_PER_ACRE;
}

export function crossesItself(points) {
  const turn = ([x1, y1], [x2, y2], [x3, y3]) => Math.sign((x2 - x1) * (y3 - y1) - (y2 - y1) * (x3 - x1));
  const straddles = ([start, end], [one, other]) => turn(start, end, one) * turn(start, end, other) < 0;
  const sides = sidesOf(flat(points));
  const cross = (side, other) => straddles(side, other) && straddles(other, side);
  return sides.some((side, place) => sides.slice(place + 1).some((other) => cross(side, other)));
}

export const metresBetween = (from, to) => Math.hypot(...flat([from, to])[1]);

export function distanceInWords(metres) {
  if (metres < METRES_PER_MILE / 2) return `${Math.round(metres / METRES_PER_FOOT).toLocaleString("en-US")} ft`;
  return `${(metres / METRES_PER_MILE).toLocaleString("en-US", { maximumFractionDigits: 1 })} miles`;
}

export function wayInWords(from, to) {
  const [east, north] = flat([from, to])[1];
  const eighths = Math.round(Math.atan2(east, north) / (Math.PI / 4));
  return `${distanceInWords(Math.hypot(east, north))} ${DIRECTIONS[(eighths + 8) % 8]}`;
}

// A point to a line, as the form holds them. Lines that are no point are left for the server to name.
export function readPoints(text) {
  const rows = text.split("\n").filter((row) => row.trim());
  const points = rows.map((row) => row.trim().split(/[,;\s]+/).map(Number));
  return points.filter((point) => point.length >= 2 && point.every(Number.isFinite));
}
