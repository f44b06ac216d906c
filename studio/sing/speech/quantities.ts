import { englishNumber, NUMBER } from "../../lyrics/numbers.js";
import { anyKey, pattern, type Rewrite, readings, spelt } from "./rewrite.js";

const AMOUNT = String.raw`(?:\d{1,3}(?:,\d{3})+(?!\d)|\d+)(?:\.\d+)?`;
/** Not in the middle of a number. */
const START = String.raw`(?<!\d[.,]?)`;
const MONTHS = "January February March April May June July August September October November December".split(" ");
const MONTH = MONTHS.join("|");
const DAY = String.raw`(3[01]|[12]\d|0?[1-9])(?:st|nd|rd|th)?\b(?![.,:]\d|%)`;
/** The full stop of "p.m." stays only where it may end the sentence too. */
const HALF_DAY = String.raw` ?([AaPp])\.?[Mm]\b(?:\.(?= [a-z\d]|[,;?!)]))?`;

/** The whole and its hundredth, each for one and for many. */
const CURRENCIES = readings(
  "$=dollar dollars cent cents, £=pound pounds penny pence, €=euro euros cent cents, ¥=yen yen",
);
const SCALES = readings(
  "k=thousand, K=thousand, m=million, M=million, bn=billion, B=billion",
  "thousand=thousand, million=million, billion=billion, trillion=trillion",
);
/** `+` marks where the plural has its s. */
const UNITS = readings(
  "km=kilometer+, m=meter+, cm=centimeter+, mm=millimeter+, mcm=micro meter+, mi=mile+, ft=feet, yd=yard+",
  "kg=kilogram+, g=gram+, mg=milligram+, mcg=microgram+, lb=pound+, lbs=pound+, oz=ounce+, ml=milliliter+, mL=milliliter+",
  "h=hour+, hr=hour+, hrs=hour+, min=minute+, mins=minute+, sec=second+, secs=second+, ms=millisecond+",
  "mph=mile+ per hour, km/h=kilometer+ per hour, kph=kilometer+ per hour, m/s=meter+ per second",
  "Hz=hertz, kHz=kilo hertz, MHz=megahertz, dB=decibel+, kW=kilowatt+, kbps=kilo bit+ per second",
  "kB=kilobyte+, KB=kilobyte+, MB=megabyte+, GB=gigabyte+, TB=terra byte+, tsp=teaspoon+, tbsp=tablespoon+",
  "°C=degree+ Celsius, ° C=degree+ Celsius, °F=degree+ Fahrenheit, ° F=degree+ Fahrenheit, °=degree+, %=percent, ¢=cent+",
);
const ROMAN = "I II III IV V VI VII VIII IX X XI XII XIII XIV XV XVI XVII XVIII XIX XX".split(" ");

const count = (amount: string): string => englishNumber(amount, false).join(" ");
const ordinal = (digits: string | number): string => count(`${Number(digits)}th`);
const oneByOne = (digits: string): string => [...digits].map(count).join(" ");
const counted = (amount: string, unit: string): string =>
  `${count(amount)} ${amount === "1" ? unit.replace("+", "").replace("feet", "foot") : unit.replace("+", "s")}`;

function money(sign: string, amount: string, upTo?: string, scale?: string): string {
  const [one, many, hundredth, hundredths] = CURRENCIES[sign].split(" ");
  if (upTo || scale)
    return ` ${count(amount)} ${upTo ? `to ${count(upTo)}` : ""} ${SCALES[scale ?? ""] ?? ""} ${many} `;
  const [whole, decimals = "0"] = amount.split(".");
  if (decimals.length > 2 || (!hundredth && decimals !== "0")) return ` ${count(amount)} ${many} `;
  const cents = Number(decimals.padEnd(2, "0"));
  const parts = [
    whole !== "0" || cents === 0 ? `${count(whole)} ${whole === "1" ? one : many}` : "",
    cents > 0 ? `${count(`${cents}`)} ${cents === 1 ? hundredth : hundredths}` : "",
  ];
  return ` ${parts.filter(Boolean).join(" and ")} `;
}

function clockTime(hours: string, minutes = "00", halfDay?: string): string {
  const onTheHour = halfDay ? "" : Number(hours) > 12 || Number(hours) === 0 ? "hundred" : "o'clock";
  const past = minutes === "00" ? onTheHour : minutes[0] === "0" ? `oh ${count(minutes[1])}` : count(minutes);
  return ` ${count(`${Number(hours)}`)} ${past} ${halfDay ? spelt(`${halfDay}m`) : ""}`;
}

/** Others, such as 24/7 and 9/11, are two numbers. */
function fraction(whole: string | undefined, above: string, below: string): string {
  const isUsual = Number(above) < Number(below) && /^([2-9]|10|12|16|32|64|100)$/.test(below);
  if (!isUsual) return `${whole ?? ""} ${above} ${below}`;
  const part = { 2: "half", 4: "quarter", 100: "hundredth" }[below] ?? ordinal(below);
  const one = whole ? (below === "8" ? "an" : "a") : "one";
  return ` ${whole ? `${count(whole)} and` : ""} ${above === "1" ? `${one} ${part}` : `${count(above)} ${part}s`} `;
}

/** In order: each takes its digits before a plainer one can. None is left after the last. */
export const QUANTITIES: readonly Rewrite[] = [
  [/(?<![\w.])\.(?=\d)/g, "0."],
  [/(?<![\w)%°.-]|\d )[-–](?=[$£€¥]?\d)|−|(?<=\d) ?- ?(?=[\d.]{1,20} ?=)/g, " minus "],

  [
    /\b(\d{4})-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])\b/g,
    (year, month, day) => `${MONTHS[Number(month) - 1]} ${day}, ${year}`,
  ],
  // Which is the month depends on the writer's country, so they stay in their order.
  [/\b0?(\d\d?)([/.-])0?(\d\d?)\2(\d{4})\b/g, "$1 $3 $4"],
  [
    /(?<![\d-])(?!\d\d0-\d{3}0)((?:1-)?(?:\(\d{3}\) ?|\d{3}-)?\d{3}-\d{4})(?![\d-])/g,
    (number) => ` ${(number.match(/\d+/g) ?? []).map(oneByOne).join(", ")} `,
  ],
  [pattern`${START}(\d+(?:\.\d+){2,})`, (version) => version.split(".").join(" point ")],

  [pattern`([$£€¥] ?\d+),(\d\d)(?!,?\d)`, "$1.$2"],
  [pattern`${START}(\d+),(\d\d ?€)`, "$1.$2"],
  [pattern`([$£€¥]) ?(${AMOUNT})(?:[-–]\1?(${AMOUNT}))?(?: ?(${anyKey(SCALES)})\b)?`, money],
  [pattern`${START}(${AMOUNT}) ?([$£€¥])`, (amount, sign) => money(sign, amount)],

  [/(?<!\d-[\d.:]{0,20})(?<=\d(?:%|s|st|nd|rd|th| ?[ap]m)?) ?[-–] ?(?=\d)(?![\d.:]{1,20}-\d)/g, " to "],
  [
    pattern`\b(${MONTH}) ${DAY}(?: to ${DAY})?`,
    (month, day, last) => `${month} ${ordinal(day)}${last ? ` to ${ordinal(last)}` : ""}`,
  ],
  [pattern`(?:\b[Tt]he )?${START}\b${DAY} (?:of )?(?=(?:${MONTH})\b)`, (day) => `the ${ordinal(day)} of `],
  [
    /\b(\d\d?):([0-5]\d):([0-5]\d)\b(?! ?[AaPp]\.?[Mm]\b)/g,
    (...parts) => ["hour+", "minute+", "second+"].map((unit, i) => counted(`${Number(parts[i])}`, unit)).join(" "),
  ],
  [pattern`${START}\b(\d\d?)(?:[:.]([0-5]\d)(?::\d\d)?)?${HALF_DAY}`, clockTime],
  [/\b([01]?\d|2[0-4]):([0-5]\d)\b(?: o'clock)?/g, (hours, minutes) => clockTime(hours, minutes)],
  [/(?<=\d):(?=\d)/g, " to "],
  [/\b([1-9])' ?(\d\d?)"/g, "$1 foot $2 "],
  [/(?<=\d) ?x ?(?=\d)/g, " by "],
  [pattern`${START}(?<!/)(?:(\d{1,3}) )?(\d+)/(\d+)(?:(?:nd|rd|th)s?\b)?(?![\d/]|\.\d)`, fraction],
  [
    pattern`(?<=(?:half|thirds?|quarters?|eighths?) )(${anyKey(UNITS)})(?![\w'])`,
    (unit) => UNITS[unit].replace("+", "s"),
  ],
  [pattern`${START}(${AMOUNT}) ?(${anyKey(UNITS)})(?![\w'])`, (amount, unit) => ` ${counted(amount, UNITS[unit])} `],
  [pattern`${START}(${AMOUNT})[kK]\b`, (amount) => ` ${count(amount)} thousand `],

  [
    pattern`\b(Act|Book|Chapter|Part|Phase|Scene|Section|Volume|War) (${ROMAN.join("|")})\b(?!')`,
    (name, numeral) => `${name} ${ROMAN.indexOf(numeral) + 1}`,
  ],
  [
    pattern`\b([A-Z][a-z]{3,20}) (?=[IVX]{2})(${ROMAN.join("|")})\b`,
    (name, numeral) => `${name} the ${ordinal(ROMAN.indexOf(numeral) + 1)}`,
  ],
  // Before a plural, four digits are a count, unless a word that goes with years leads to them.
  [
    pattern`${START}(?<!\b(?:[Ii]n|[Ss]ince|[Bb]y|[Uu]ntil|[Tt]he|of|year) )(\d{4})(?= (?:people|[a-z]{2,20}[^\Wsu]s)\b)`,
    (amount) => ` ${count(amount)}`,
  ],
  [/(?<=\d)(ST|ND|RD|TH)\b/g, (ending) => ending.toLowerCase()],
  [pattern`(${NUMBER.source})`, (number) => ` ${englishNumber(number).join(" ")} `],
];
