// Makes the page's players act as one: only one sounds, and the next carries on from the same moment.

const players = [...document.querySelectorAll<HTMLAudioElement>(".sound audio")];
let current = players[0];
let animationFrame = 0;

function drawPlayhead(): void {
  cancelAnimationFrame(animationFrame);
  document.body.style.setProperty("--playhead", `${(100 * current.currentTime) / current.duration || 0}%`);
  if (!current.paused) animationFrame = requestAnimationFrame(drawPlayhead);
}

for (const player of players) {
  player.addEventListener("play", () => {
    if (player !== current) {
      player.currentTime = current.ended ? 0 : current.currentTime;
      current.pause();
      current = player;
    }
    drawPlayhead();
  });
  player.addEventListener("seeked", () => {
    // Moving the slider of a waiting player moves the shared moment.
    if (player !== current) current.currentTime = player.currentTime;
    drawPlayhead();
  });
}

for (const plot of document.querySelectorAll<HTMLElement>(".plot")) {
  plot.addEventListener("click", ({ clientX }) => {
    const { left, width } = plot.getBoundingClientRect();
    current.currentTime = (current.duration * (clientX - left)) / width || 0;
  });
}
