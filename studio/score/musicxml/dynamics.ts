import { clamp } from "../../../src/dsp/scales.js";
import { indexAt } from "../tempo-map.js";
import { child, children, toNumber, type XmlElement } from "./xml-tree.js";

/** A new level, or an end of a hairpin: 1 starts a crescendo, −1 a diminuendo, and 0 stops either. */
export interface DynamicMark {
  quarters: number;
  velocity?: number;
  hairpin?: number;
}

/** MusicXML gives loudness as a percentage of this, its forte. */
const FORTE_VELOCITY = 90;
const UNMARKED_VELOCITY = 80;
/** From one mark to the next; also what a hairpin does when no mark says where it leads. */
const LEVEL_VELOCITY = 16;
const LEVELS = ["ppp", "pp", "p", "mp", "mf", "f", "ff", "fff"];
const HAIRPINS = new Map(Object.entries({ crescendo: 1, diminuendo: -1, stop: 0 }));
/** A mark this soon after a hairpin is where it leads. */
const ARRIVAL_QUARTERS = 1;

function toVelocity(value: number): number {
  return clamp(Math.round(value), 1, 127);
}

/** What the `dynamics` attribute of a note or a sound asks for. */
export function soundVelocity(element: XmlElement | undefined): number | undefined {
  const percent = toNumber(element?.attributes.dynamics);
  return percent === undefined ? undefined : toVelocity((FORTE_VELOCITY * percent) / 100);
}

/** The marks among an element's children. Accents such as sfz set no level. */
export function readDynamics(holder: XmlElement, sound: XmlElement | undefined, quarters: number): DynamicMark[] {
  const name = child(holder, "dynamics")?.children[0]?.name ?? "";
  const level = LEVELS.indexOf(name.replace(/^([pf])\1{3,}$/, "$1$1$1"));
  const written = level < 0 ? undefined : toVelocity(LEVEL_VELOCITY * (level + 1));
  const velocity = /^(s?f[zp]|s[fp]|rf)/.test(name) ? undefined : (soundVelocity(sound) ?? written);
  const hairpins = children(holder, "wedge").flatMap((wedge) => HAIRPINS.get(wedge.attributes.type ?? "") ?? []);
  return [
    ...(velocity === undefined ? [] : [{ quarters, velocity }]),
    ...hairpins.map((hairpin) => ({ quarters, hairpin })),
  ];
}

/** The velocity at each place of a performance with these marks. */
export function velocityCurve(marks: readonly DynamicMark[]): (quarters: number) => number {
  const points = [{ quarters: 0, velocity: UNMARKED_VELOCITY }];
  let direction = 0;
  // At one place, a hairpin stops, then a level is set, then the next hairpin starts.
  const rank = ({ hairpin }: DynamicMark): number => (hairpin === undefined ? 1 : 2 * Math.abs(hairpin));
  const ordered = marks.toSorted((a, b) => a.quarters - b.quarters || rank(a) - rank(b));
  ordered.forEach(({ quarters, velocity, hairpin }, i) => {
    const from = points[points.length - 1].velocity;
    const next = velocity === undefined ? ordered[i + 1] : ordered[i];
    const goal = next && next.quarters - quarters <= ARRIVAL_QUARTERS ? (next.velocity ?? from) : from;
    const reached = direction * (goal - from) > 0 ? goal : toVelocity(from + direction * LEVEL_VELOCITY);
    points.push({ quarters, velocity: reached });
    if (velocity !== undefined) points.push({ quarters, velocity });
    direction = hairpin ?? 0;
  });
  return (quarters) => {
    const at = indexAt(points, quarters, (point) => point.quarters);
    const [from, to] = [points[Math.max(0, at)], points[at + 1]];
    if (!to || to.quarters === from.quarters) return from.velocity;
    const share = (quarters - from.quarters) / (to.quarters - from.quarters);
    return toVelocity(from.velocity + share * (to.velocity - from.velocity));
  };
}
