import { anyKey, pattern, type Rewrite, readings, spelt } from "./rewrite.js";

/** These lead to something, so their full stop ends no sentence. */
const LEADING = readings(
  "Mr=mister, Mrs=missus, Ms=ms, Prof=professor, Mt=mount, Capt=captain, Sgt=sergeant, Lt=lieutenant",
  "vs=versus, approx=approximately, cf=compare, e.g=for example, E.g=for example, i.e=that is, I.e=that is",
);
/** These are words or names too, unless they have a full stop and a name after them. */
const TITLES = readings("Gen=general, Col=colonel, Gov=governor, Sen=senator, Rep=representative, Rev=reverend");
const TRAILING = readings(
  "etc=et cetera, Jr=junior, Sr=senior, Rd=road, Blvd=boulevard, Inc=incorporated, Ltd=limited",
  "Co=company, Corp=corporation, Dept=department, dept=department, Bros=brothers",
);
const BEFORE_NUMBER = readings(
  "No.=number, no.=number, #=number, p.=page, pp.=pages, Fig.=figure, fig.=figure, Vol.=volume, vol.=volume",
  "Op.=opus, Ch.=chapter, ch.=chapter, Apt.=apartment, ~=about",
);
const CALENDAR = readings(
  "Jan=January, Feb=February, Mar=March, Apr=April, Jun=June, Jul=July, Aug=August, Sep=September, Sept=September",
  "Oct=October, Nov=November, Dec=December, Mon=Monday, Tue=Tuesday, Tues=Tuesday, Wed=Wednesday, Thu=Thursday",
  "Thurs=Thursday, Fri=Friday, Sat=Saturday, Sun=Sunday",
);
const SYMBOLS = readings(
  "&=and, @=at, %=percent, +=plus, ==equals, ×=times, ÷=divided by, ±=plus or minus, °=degrees, §=section",
  "©=copyright, $=dollars, £=pounds, €=euros, ¥=yen, ¢=cents",
);
const IN_ADDRESS = readings(".=dot, /=slash, @=at, -=dash, _=underscore");

/** Words that begin sentences, and are no names. */
const OPENER = String.raw`(?:The|A|An|I|It|He|She|We|They|You|This|That|There|Then|But|And|So|In|If|My|What|How|Why)\b(?!\.)`;
/** What follows where an abbreviation's full stop ends the sentence too. */
const NEW_SENTENCE = String.raw`["')]*(?: ?$| ?\n\n|\s"?${OPENER})`;
const OWN_STOP = String.raw`(?:\.(?!${NEW_SENTENCE}))?`;

function address(written: string): string {
  const parts = written.replace(/^https?:\/\//, "").split(/([./@_-])/);
  return parts.map((part, i) => (i % 2 === 1 ? IN_ADDRESS[part] : part)).join(" ");
}

/** They come before the numbers, which some of them look for. */
export const ABBREVIATIONS: readonly Rewrite[] = [
  [
    /(?<![\w.@/-])((?:https?:\/\/|www\.|[\w.-]+@)[\w./-]*\w|[\w.-]+\.(?:com|org|net|edu|gov|io)\b(?:\/[\w./-]*\w)?)/g,
    address,
  ],
  [/\b(MRS?|DR)(?=\. [A-Z])/g, (title) => title[0] + title.slice(1).toLowerCase()],
  [/\b(mrs?|dr)\b/g, (title) => title[0].toUpperCase() + title.slice(1)],
  [pattern`\b(${anyKey(LEADING)})\b\.?`, (short) => `${LEADING[short]} `],
  [pattern`\b(${anyKey(TITLES)})\.(?!${NEW_SENTENCE})(?= [A-Z])`, (short) => TITLES[short]],
  [pattern`\b(Dr|St)\b\.?(?= ?(?!${OPENER})[A-Z])`, (short) => (short === "Dr" ? "doctor " : "saint ")],
  [pattern`(?<=[A-Z][a-z]{1,20} )Dr\b${OWN_STOP}`, "drive"],
  [pattern`(?<=(?:[A-Z][a-z]{1,20}|\d(?:st|nd|rd|th)) )Ave\b(?! Maria)${OWN_STOP}`, "avenue"],
  [pattern`\b(Dr|St)\b${OWN_STOP}`, (short) => (short === "Dr" ? "doctor" : "street")],
  [pattern`\b(${anyKey(TRAILING)})\b(?!-)(?:\.(?= [a-z\d(]|[,;:?!]))?`, (short) => TRAILING[short]],
  [pattern`(?<![\w.])(${anyKey(BEFORE_NUMBER)}) ?(?=\d)`, (short) => ` ${BEFORE_NUMBER[short]} `],
  [pattern`\b(${anyKey(CALENDAR)})\b\.?(?=,? (?:\d|(?:${anyKey(CALENDAR)})[a-z]*\.? \d))`, (short) => CALENDAR[short]],
  [pattern`(?<=\d(?:st|nd|rd|th)? )(${anyKey(CALENDAR)})\b${OWN_STOP}`, (short) => CALENDAR[short]],
  [/\bw\/o\b/g, "without"],
  [/\bw\/(?= )/g, "with"],
  [/\b([A-G])#/g, (note) => `${spelt(note)} sharp `],
  [/(?<=\d)([A-Z])\b(?<![KMB])|\b([A-Z])(?=\d)/g, (after, before) => spelt(after ?? before)],
];

/** They come after the numbers, which have used the signs that were theirs. */
export const LETTERS_AND_SYMBOLS: readonly Rewrite[] = [
  [pattern`\b(Ph\.?D|[A-Za-z](?:\.[A-Za-z])+)\b${OWN_STOP}`, spelt],
  [pattern`(?<![\w'])([A-Z])\.(?!${NEW_SENTENCE})(?= [A-Z])(?<![a-z] I\.)`, spelt],
  [/\b([A-Z]{1,2})&([A-Z])\b/g, (first, second) => `${spelt(first)} and ${spelt(second)}`],
  [/ < /g, " less than "],
  [/(?<=\w) > /g, " greater than "],
  [/[=+]{3,}/g, " "],
  [pattern`(${anyKey(SYMBOLS)})`, (symbol) => ` ${SYMBOLS[symbol]} `],
];
