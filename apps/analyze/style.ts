export const STYLE = `
:root { --gutter: 2.4rem; }
path { stroke: var(--colour); stroke-linecap: round; }
.key { margin-left: 0.6rem; white-space: nowrap; }
.keys .key { display: inline-block; margin: 0 0.8rem 0 0; }
.key::before { content: ""; display: inline-block; width: 0.65em; height: 0.65em; margin-right: 0.3em;
  border-radius: 50%; background: var(--colour); }
.pitch, .f1 { --colour: var(--period); }
.state, .f3, .high { --colour: var(--state); }
.f2, .medium { --colour: var(--shape); }
.f4 { --colour: var(--wave); }
.quotient, .fitted { --colour: var(--accent); }
.doubtful, .low { --colour: var(--framing); }
.measured { --colour: var(--ink); }
.zero { --colour: var(--line); }
.tracks svg { height: 7.5rem; }
.tracks .tall svg { height: 17rem; }
.tracks path { stroke-width: 2.5px; }
path.doubtful { opacity: 0.6; }
.pulses { display: grid; grid-template-columns: repeat(auto-fill, minmax(15rem, 1fr)); gap: 0.25rem 1.25rem; }
.pulses figure { margin-left: 0; }
.pulses figcaption { display: flex; justify-content: space-between; }
.pulses b { color: var(--ink); font-weight: 600; }
.pulses svg { height: 8.5rem; }
.pulses p { margin: 0.3rem 0; font-size: 0.8rem; }
path.measured { stroke-width: 1.25; }
path.fitted { stroke-width: 2; }
.trust { grid-template-columns: repeat(auto-fit, minmax(14rem, 1fr)); gap: 0.75rem; }
.trust div { border-color: var(--colour); }
.trust dt { color: var(--ink); font-size: 1rem; font-weight: 600; }
.trust dd { margin-top: 0.2rem; font-weight: 400; }
`;
