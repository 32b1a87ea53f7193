// Names and numbers on the paper. None covers another or a pin: one with no room is left out until the user zooms in.
import { svg } from "../page.js";
import { between, distance, middleOf } from "./geometry.js";
import { canvas } from "./view.js";

const HALF_HEIGHT = 7;

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `12px ${getComputedStyle(document.body).fontFamily}`;

const overlap = (a, b) => Math.abs(a.x - b.x) < a.across + b.across && Math.abs(a.y - b.y) < a.up + b.up;

function crosses({ x, y, across, up }, [from, to]) {
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  const [middleX, middleY] = between(from, to, 0.5);
  return overlap({ x, y, across, up }, { x: middleX, y: middleY, across: Math.abs(dx) / 2, up: Math.abs(dy) / 2 })
    && Math.abs((x - from[0]) * dy - (y - from[1]) * dx) < across * Math.abs(dy) + up * Math.abs(dx);
}

/** A spot is a place, a direction from it and a gap. These go round a point. */
export const around = (place, gap = 9) => [-45, -135, 45, 135, -90, 0, 180, 90].map((angle) =>
  ({ place, way: [Math.cos((angle * Math.PI) / 180), Math.sin((angle * Math.PI) / 180)], gap }));

/** On both sides of a bar. */
export function beside(ends, gap = 5) {
  const way = [ends[0][1] - ends[1][1], ends[1][0] - ends[0][0]].map((part) => part / (distance(...ends) || 1));
  return [0.5, 0.33, 0.67].flatMap((part) => [way, way.map((each) => -each)].map((side) => ({ place: between(...ends, part), way: side, gap })));
}

export function inside(corners) {
  const middle = middleOf(corners);
  return [middle, ...corners.map((corner) => between(middle, corner, 0.35))].map((place) => ({ place, way: [0, 0], gap: 0 }));
}

let lastChoice = new Map();

export class Labels {
  #wanted = []; #taken = []; #lines = [];

  /** The lower `rank` gets its room first. */
  add(key, text, spots, rank, kind = null) {
    this.#wanted.push({ key, text, spots, rank, kind });
  }

  has(key) {
    return this.#wanted.some((each) => each.key === key);
  }

  keepOff([x, y], across, up = across) {
    this.#taken.push({ x, y, across, up });
  }

  /** A line is avoided where there is a choice. */
  avoid(from, to) {
    this.#lines.push([from, to]);
  }

  /** While it is `moving`, a label stays on its side for as long as it can. */
  shapes(moving) {
    const [choices, width, height] = [new Map(), canvas.clientWidth, canvas.clientHeight];
    const inSight = ({ x, y, across, up }) => x > across && x < width - across && y > up && y < height - up;
    const shapes = this.#wanted.toSorted((a, b) => a.rank - b.rank).map(({ key, text, spots, kind }) => {
      const across = ruler.measureText(text).width / 2 + 1;
      const free = spots.map(({ place, way, gap }, number) => {
        const reach = gap + Math.abs(way[0]) * across + Math.abs(way[1]) * HALF_HEIGHT;
        return { x: place[0] + way[0] * reach, y: place[1] + way[1] * reach, across, up: HALF_HEIGHT, number };
      }).filter((box) => inSight(box) && !this.#taken.some((other) => overlap(box, other)));
      const box = (moving && free.find(({ number }) => number === lastChoice.get(key)))
        || (free.find((each) => !this.#lines.some((line) => crosses(each, line))) ?? free[0]);
      if (!box) return null;
      this.#taken.push(box);
      choices.set(key, box.number);
      return svg("text", { class: kind, x: box.x.toFixed(1), y: (box.y + 4).toFixed(1) }, text);
    });
    lastChoice = choices;
    return svg("g", { class: "labels", "aria-hidden": true }, shapes);
  }
}
