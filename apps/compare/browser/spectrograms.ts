// Colours the page's spectrograms, which travel as one byte a pixel.

/** Red, green and blue from quiet to loud, steadily lighter so that the order survives in grey. */
const COLOURS = [
  [4, 3, 14],
  [58, 18, 104],
  [160, 44, 104],
  [240, 120, 40],
  [253, 246, 180],
];

const palette = Array.from({ length: 256 }, (_, shade) => {
  const place = (shade / 256) * (COLOURS.length - 1);
  const [below, above] = COLOURS.slice(Math.floor(place));
  return [...below.map((value, channel) => value + (place % 1) * (above[channel] - value)), 255];
});

for (const canvas of document.querySelectorAll("canvas")) {
  const shades = atob(canvas.dataset.shades ?? "");
  const image = new ImageData(canvas.width, canvas.height);
  for (let i = 0; i < shades.length; i++) image.data.set(palette[shades.charCodeAt(i)], 4 * i);
  canvas.getContext("2d")?.putImageData(image, 0, 0);
}
