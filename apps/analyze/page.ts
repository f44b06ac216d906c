import { TRUST_LIMITS, type Trust } from "../../studio/voices/analysis/trust.js";
import { renderDocument } from "../plots/document.js";
import { html, type Markup } from "../plots/markup.js";
import type { TimeSpan } from "../plots/plot.js";
import { Overview } from "./overview.js";
import { chooseExamples, pulsePlot } from "./pulses.js";
import type { Report } from "./report.js";
import { STYLE } from "./style.js";
import { trackPlots } from "./tracks.js";

const MEANINGS: Record<Trust, string> = {
  high: `Up to ${TRUST_LIMITS.high.maxPitchHz} Hz, and a good fit. Shape and formants are measured; read them over a whole note.`,
  medium: `Up to ${TRUST_LIMITS.medium.maxPitchHz} Hz, and a fair fit. Formants are rougher, and the shape is partly assumed.`,
  low: "A higher note, a poor fit or a very low sample rate. Rely on the pitch and the state only.",
};

/** A page of plots, for the recording called `name`. */
export function pageReport(name: string): Report {
  const overview = new Overview();
  return {
    push(periods) {
      for (const period of periods) overview.add(period);
      return "";
    },
    end: (span) => renderPage(name, overview, span),
  };
}

function renderPage(name: string, overview: Overview, span: TimeSpan): string {
  const { periods, periodCount } = overview;
  const range = `${span.startSeconds.toFixed(1)} to ${(span.startSeconds + span.durationSeconds).toFixed(1)} s`;
  if (periodCount === 0) {
    return renderDocument({
      name,
      style: "",
      introduction: html`<p>No voice was found from ${range}.</p>`,
      main: html``,
    });
  }
  const introduction = html`<p>${periodCount.toLocaleString("en")} glottal periods from ${range}, each split into a pulse
of air and the resonances of the vocal tract. These are estimates from the sound alone.</p>`;
  const main = html`<section>
<h2>How far to trust them</h2>
${trustShares(overview)}
</section>
<section>
<h2>Over time</h2>
<p class="note">Grey dots are not to be relied on. The open quotient is the share of a period from the opening of the
vocal folds to their closure: low in a pressed voice, high in a breathy one. A weak formant can be missed, and the next then takes
its number.</p>
${trackPlots(periods, span)}
</section>
<section>
<h2>Glottal waveform</h2>
<p class="note">The derivative of the flow, at typical moments. Each dip is a closure.</p>
<p class="note keys"><span class="key measured">Recording, with the tract filtered out</span>
<span class="key fitted">Liljencrants-Fant (LF) fit</span></p>
<div class="pulses">${chooseExamples(periods).map(pulsePlot)}</div>
</section>`;
  return renderDocument({ name, style: STYLE, introduction, main });
}

function trustShares({ secondsByTrust }: Overview): Markup {
  const total = Object.values(secondsByTrust).reduce((a, b) => a + b);
  const entries = (Object.keys(MEANINGS) as Trust[]).map(
    (
      trust,
    ) => html`<div class="${trust}"><dt>${Math.round((100 * secondsByTrust[trust]) / total)}% of the singing: ${trust}</dt>
<dd class="note">${MEANINGS[trust]}</dd></div>`,
  );
  return html`<dl class="trust">${entries}</dl>`;
}
