/** From 0 to 1 as `share` is, along half a cosine. It is level outside that span. */
export function ease(share: number): number {
  return share <= 0 ? 0 : share >= 1 ? 1 : (1 - Math.cos(Math.PI * share)) / 2;
}
