import { InvalidArgumentError } from "commander";

export function parseMinutes(text: string): number {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= 600) return Number(text);
  throw new InvalidArgumentError("Give a whole number from 1 to 600.");
}
