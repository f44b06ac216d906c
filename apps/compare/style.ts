export const STYLE = `
.plot { cursor: pointer; }
.heading { display: flex; flex-wrap: wrap; gap: 0.5rem 1.5rem; align-items: center; }
.heading > div { flex: 1 1 18rem; }
.heading p { margin: 0; }
audio { flex: 1 1 18rem; min-width: 0; height: 2.75rem; }
.plot::after { content: ""; position: absolute; inset: 0 auto 0 var(--playhead, 0); width: 2px; background: #3ec7d6; }
canvas { height: clamp(11rem, 28vw, 16rem); background: #000; }
.bar { display: flex; height: 0.9rem; overflow: hidden; border-radius: 3px; }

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
