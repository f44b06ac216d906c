import { MelismaError } from "./error.js";
import { MAX_SAMPLE_RATE_HZ, MIN_SAMPLE_RATE_HZ } from "./limits.js";

// Checks for the public boundary, where callers may have no types.

export function checkNumber(name: string, value: unknown, min: number, max: number): number {
  if (typeof value === "number" && value >= min && value <= max) return value;
  const given = typeof value === "string" ? JSON.stringify(value) : String(value);
  throw new MelismaError("invalid-argument", `${name} must be a number from ${min} to ${max}, not ${given}`);
}

export function checkInteger(name: string, value: unknown, min: number, max: number): number {
  const number = checkNumber(name, value, min, max);
  if (!Number.isInteger(number))
    throw new MelismaError("invalid-argument", `${name} must be a whole number, not ${number}`);
  return number;
}

export function checkSampleRate(value: unknown): number {
  return checkInteger("sampleRate", value, MIN_SAMPLE_RATE_HZ, MAX_SAMPLE_RATE_HZ);
}

/** By its tag rather than its class, which differs for an array from another window or context. */
export function checkArray(name: string, value: unknown, kind: "Float32Array" | "Uint8Array"): void {
  const given = Object.prototype.toString.call(value).slice("[object ".length, -1);
  if (given !== kind) throw new MelismaError("invalid-argument", `${name} must be a ${kind}, not ${given}`);
}

/** A misspelt option would otherwise give the default in silence. */
export function checkOptions(options: unknown, known: readonly string[]): void {
  const isObject = typeof options === "object" && options !== null;
  const stranger = isObject ? Object.keys(options).find((name) => !known.includes(name)) : undefined;
  if (isObject && stranger === undefined) return;
  const cause = isObject
    ? `there is no option ${JSON.stringify(stranger)}`
    : `the options must be an object, not ${options}`;
  throw new MelismaError("invalid-argument", `${cause}; give ${known.join(", ")}`);
}
