// The listening experiment of Kim 2003, 5.2.1: pick the better of an original and a coded sound, and rate the other.

interface Trial {
  coded: HTMLAudioElement;
  /** 0 for A, 1 for B. */
  originalSide: number;
  answer?: { prefersOriginal: boolean; rating: number };
}

const find = <T extends HTMLElement>(selector: string): T => document.querySelector(selector) as T;
const setup = find<HTMLFormElement>("#setup");
const form = find<HTMLFormElement>("#trial");
const answers = find<HTMLFieldSetElement>("#answers");
const buttons = [...form.querySelectorAll<HTMLButtonElement>(".play")];
const players = [...document.querySelectorAll<HTMLAudioElement>(".sound audio")];
const [original, ...codedPlayers] = players;
// Players of its own, since the page's would show which one is sounding.
const sides = [new Audio(), new Audio()];
const heardSides = new Set<number>();
let trials: Trial[] = [];
let trialIndex = 0;

function start(repeatCount: number): void {
  trials = [];
  for (const coded of codedPlayers) {
    for (let i = 0; i < repeatCount; i++) {
      // Each goes in at a random place, which leaves every order equally likely.
      const place = Math.floor(Math.random() * (trials.length + 1));
      trials.splice(place, 0, { coded, originalSide: Math.random() < 0.5 ? 0 : 1 });
    }
  }
  trialIndex = 0;
  show();
}

function show(): void {
  const trial = trials.at(trialIndex);
  stop();
  form.hidden = trial === undefined;
  setup.hidden = find("#tally").hidden = trial !== undefined;
  if (trial === undefined) {
    find("#tally tbody").replaceChildren(...codedPlayers.map(tallyRow));
    find("#tally h3").focus();
    return;
  }
  for (const [side, audio] of sides.entries()) audio.src = (side === trial.originalSide ? original : trial.coded).src;
  heardSides.clear();
  form.reset();
  answers.disabled = true;
  find("#progress").textContent = `Trial ${trialIndex + 1} of ${trials.length}`;
  find("#progress").focus();
}

function stop(): void {
  for (const audio of sides) audio.pause();
  for (const button of buttons) button.setAttribute("aria-pressed", "false");
}

/** Starts a side from the beginning, or from where the other is if that is sounding; or stops it. */
function toggle(side: number): void {
  const [audio, other] = [sides[side], sides[1 - side]];
  const wasPlaying = !audio.paused;
  const seconds = other.paused ? 0 : other.currentTime;
  stop();
  if (wasPlaying) return;
  for (const player of players) player.pause();
  audio.currentTime = seconds;
  buttons[side].setAttribute("aria-pressed", "true");
  audio.play().then(
    () => {
      heardSides.add(side);
      answers.disabled = heardSides.size < sides.length;
    },
    (error: DOMException) => {
      // A quick second press cancels the first.
      if (error.name !== "AbortError") find("#progress").textContent = `This browser cannot play it: ${error.message}`;
    },
  );
}

function tallyRow(coded: HTMLAudioElement): HTMLTableRowElement {
  const given = trials.flatMap((trial) => (trial.coded === coded && trial.answer ? [trial.answer] : []));
  const forOriginal = given.filter((answer) => answer.prefersOriginal);
  const forCoded = given.filter((answer) => !answer.prefersOriginal);
  const meanRating = (some: typeof given): string =>
    some.length === 0 ? "–" : (some.reduce((sum, { rating }) => sum + rating, 0) / some.length).toFixed(1);
  const chancePercent = 100 * chanceOfAtLeast(forOriginal.length, given.length);
  const row = document.createElement("tr");
  for (const text of [
    coded.getAttribute("aria-label"),
    forOriginal.length,
    forCoded.length,
    meanRating(forCoded),
    meanRating(forOriginal),
    chancePercent < 0.1 ? "< 0.1%" : `${chancePercent.toFixed(1)}%`,
  ]) {
    row.insertCell().textContent = String(text);
  }
  return row;
}

/** The upper tail of the binomial distribution for a fair coin. */
function chanceOfAtLeast(headCount: number, tossCount: number): number {
  let chance = 0;
  let ways = 1;
  for (let heads = tossCount; heads >= headCount; heads--) {
    chance += ways / 2 ** tossCount;
    ways *= heads / (tossCount - heads + 1);
  }
  return chance;
}

setup.addEventListener("submit", (event) => {
  event.preventDefault();
  start(Number(new FormData(setup).get("repeats")));
});
form.addEventListener("submit", (event) => {
  event.preventDefault();
  const fields = new FormData(form);
  const trial = trials[trialIndex++];
  const prefersOriginal = Number(fields.get("better")) === trial.originalSide;
  trial.answer = { prefersOriginal, rating: Number(fields.get("rating")) };
  show();
});
for (const [side, button] of buttons.entries()) button.addEventListener("click", () => toggle(side));
for (const audio of sides) audio.addEventListener("ended", stop);
for (const player of players) player.addEventListener("play", stop);
