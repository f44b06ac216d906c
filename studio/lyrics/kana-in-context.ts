/** After these, は and へ are most likely particles. */
const BEFORE_PARTICLE = /(わたし|あたし|ぼく|きみ|あなた|[こそあわ]れ|たち|こんにち|こんばん|きょう|いま)$/;
/** After these, う lengthens the o. It may start a word after a particle, and it ends the verb おもう. */
const BEFORE_LONG_O = /([おこごそぞどほぼぽよょろ]|^[とも])$/;
const BEFORE_FINAL_LONG_O = /([との]|[^お]も)$/;
/** No more of what came before matters. */
const CONTEXT_KANA = 5;

/** Kana as they are sounded, given those before them in their word or phrase, and whether they end it. */
export function soundedKana(before: string, text: string, isAtEnd: boolean): string {
  return text.replace(/[はへう]/g, (kana, at: number) => {
    const past = (before + text.slice(0, at)).slice(-CONTEXT_KANA);
    const rest = text.slice(at + 1).replace(/^ー+/, "");
    const isLast = (isAtEnd && rest === "") || /^[、。]/.test(rest);
    if (/^[ぁぃぅぇぉ]/.test(rest)) return kana;
    if (kana === "う") return BEFORE_LONG_O.test(past) || (isLast && BEFORE_FINAL_LONG_O.test(past)) ? "お" : kana;
    const isParticle = BEFORE_PARTICLE.test(past) || (isLast && past !== "" && !past.endsWith(kana));
    return isParticle ? (kana === "は" ? "わ" : "え") : kana;
  });
}
