/** The fields' colours are Okabe and Ito's, which colour-blind readers can tell apart. */
export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #f6f4f0; --card: #fff; --ink: #201d24; --soft: #635e6b; --line: #ddd8d2; --accent: #a8321f;
  --state: #009e73; --period: #0072b2; --gain: #56b4e9; --shape: #e69f00; --wave: #cc79a7; --framing: #999;
  --gutter: 2.2rem;
}
@media (prefers-color-scheme: dark) {
  :root { --page: #141217; --card: #1f1c24; --ink: #eeeaf0; --soft: #aaa3b3; --line: #3a3542; --accent: #ff9d7a;
    --period: #3d94d6; }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
:focus-visible { outline: 3px solid var(--accent); outline-offset: 2px; }
body { max-width: 62rem; margin: 0 auto; padding: 2rem clamp(0.5rem, 3vw, 2rem); background: var(--page);
  color: var(--ink); font: 1rem/1.5 system-ui, sans-serif; font-variant-numeric: tabular-nums; }
h1 { margin: 0; font-size: clamp(1.4rem, 5vw, 2.1rem); line-height: 1.2; overflow-wrap: anywhere; }
h2 { margin: 0; font-size: 1.3rem; }
h3 { width: fit-content; }
p { max-width: 46rem; margin: 0.5rem 0; }
a, .brand { color: var(--accent); }
.brand { font-weight: 700; letter-spacing: 0.12em; text-transform: uppercase; font-size: 0.85rem; }
.note, figcaption, dt { color: var(--soft); font-size: 0.875rem; }
section { margin-top: 1.25rem; padding: clamp(0.75rem, 3vw, 1.5rem); background: var(--card);
  border: 1px solid var(--line); border-radius: 0.75rem; }

.heading { display: flex; flex-wrap: wrap; gap: 0.5rem 1.5rem; align-items: center; }
.heading > div { flex: 1 1 18rem; }
.heading p { margin: 0; }
audio { flex: 1 1 18rem; min-width: 0; height: 2.75rem; }
figure { margin: 0.6rem 0 0 var(--gutter); }
.plot { position: relative; cursor: pointer; }
.plot::after { content: ""; position: absolute; inset: 0 auto 0 var(--playhead, 0); width: 2px; background: #3ec7d6; }
.plot span, .time span { position: absolute; color: var(--soft); font-size: 0.72rem; white-space: nowrap; }
.plot span { right: calc(100% + 0.35rem); transform: translateY(50%); }
.time { position: relative; height: 1.3rem; margin-left: var(--gutter); }
.time span { transform: translateX(-50%); }
canvas, svg { display: block; width: 100%; border-radius: 3px; }
canvas { height: clamp(11rem, 28vw, 16rem); background: #000; }
svg { height: 5rem; background: var(--page); }
path { fill: none; vector-effect: non-scaling-stroke; stroke-linejoin: round; }
.pitch { stroke: var(--period); stroke-width: 1.5; }
.state { stroke: var(--state); stroke-width: 3; }
.bar { display: flex; height: 0.9rem; overflow: hidden; border-radius: 3px; }
dl { display: grid; grid-template-columns: repeat(auto-fit, minmax(4.6rem, 1fr)); gap: 0.5rem; margin: 0.6rem 0 0; }
dl div { padding-left: 0.5rem; border-left: 4px solid; line-height: 1.25; }
dd { margin: 0; font-weight: 600; }

.row { display: flex; flex-wrap: wrap; gap: 0.5rem; align-items: center; margin: 0.75rem 0; }
fieldset { min-width: 0; margin: 0; padding: 0; border: 0; }
fieldset:disabled > :not(legend) { opacity: 0.5; }
legend { padding: 0 0 0.3rem; }
button, select, fieldset label { min-height: 2.75rem; padding: 0.55rem 1rem; background: var(--card); color: inherit;
  font: inherit; border: 1px solid var(--soft); border-radius: 0.5rem; cursor: pointer; }
input { accent-color: var(--accent); }
label:has(input:checked) { border-color: var(--accent); box-shadow: 0 0 0 1px var(--accent); }
.play { flex: 1; max-width: 14rem; min-height: 3.5rem; font-weight: 600; }
.primary, [aria-pressed="true"] { background: var(--accent); border-color: var(--accent); color: var(--card); }
table { width: 100%; border-collapse: collapse; font-size: clamp(0.7rem, 2.8vw, 1rem); }
th, td { padding: 0.4rem 0.15rem; text-align: center; }
tbody tr { border-top: 1px solid var(--line); }
`;
