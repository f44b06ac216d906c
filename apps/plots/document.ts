import { createHash } from "node:crypto";
import { html, Markup } from "./markup.js";
import { BASE_STYLE } from "./style.js";

export interface DocumentParts {
  /** Of the recording. */
  name: string;
  /** Added to the style that all pages have. */
  style: string;
  introduction: Markup;
  main: Markup;
  /** The text of modules that import nothing. */
  scripts?: string[];
}

/** One HTML file that needs nothing else; its policy lets it load nothing and run only its own scripts. */
export function renderDocument({ name, style, introduction, main, scripts = [] }: DocumentParts): string {
  const hashes = scripts.map((script) => `'sha256-${createHash("sha256").update(script).digest("base64")}'`);
  const policy = `default-src 'none'; media-src data:; style-src 'unsafe-inline'; script-src ${hashes.join(" ") || "'none'"}`;
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="content-security-policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${name} · Melisma</title>
<style>${new Markup(BASE_STYLE + style)}</style>
</head>
<body>
<header>
<p class="brand">Melisma</p>
<h1>${name}</h1>
${introduction}
</header>
<main>
${main}
</main>
${scripts.map((script) => html`<script type="module">${new Markup(script)}</script>`)}
</body>
</html>
`.text;
}
