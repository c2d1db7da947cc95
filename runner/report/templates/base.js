const HEBREW_ACCENTS = /[\u0591-\u05af\u05c4\u05c5]/g;
let hasAccents;

// Where no font has them, two different accents are drawn as one and the same box.
function drawsAccents() {
  const [one, other] = ["\u0591", "\u05a3"].map((accent) => {
    const canvas = document.createElement("canvas"), pen = canvas.getContext("2d");
    pen.font = `40px ${getComputedStyle(document.documentElement).getPropertyValue("--quoted")}`;
    pen.fillText(`\u05d1${accent}`, 60, 60);
    const added = pen.measureText(`\u05d1${accent}`).width - pen.measureText("\u05d1").width;
    return { picture: canvas.toDataURL(), added };
  });
  return one.picture !== other.picture && one.added < 5;
}

// Hebrew without its accents, if they would show as boxes.
function legible(text) {
  const bare = text.replace(HEBREW_ACCENTS, "");
  if (bare === text || (hasAccents ??= drawsAccents())) return text;
  document.getElementById("no-accents").hidden = false;
  return bare;
}

addEventListener("DOMContentLoaded", () => {
  const texts = document.createTreeWalker(document.querySelector("main"), NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    const node = texts.currentNode, text = legible(node.data);
    if (text !== node.data) node.data = text;
  }
});

// A folded table would be missing from the printed page.
addEventListener("beforeprint", () => {
  const folded = document.querySelectorAll("details:not([open]):has(table)");
  for (const details of folded) details.open = true;
  addEventListener("afterprint", () => folded.forEach((details) => (details.open = false)), { once: true });
});
