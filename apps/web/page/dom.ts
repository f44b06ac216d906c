/** The element of `index.html` with this id. */
export function byId<Type extends HTMLElement = HTMLElement>(id: string): Type {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element as Type;
}

/** Leaves an unchanged text alone, which a screen reader would otherwise announce again. */
export function setText(id: string, text: string): void {
  const element = byId(id);
  if (element.textContent !== text) element.textContent = text;
}

export function isChecked(id: string): boolean {
  return byId<HTMLInputElement>(id).checked;
}
