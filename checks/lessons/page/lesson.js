"use strict";
const lines = [...document.querySelectorAll("main .line")];
const stepper = document.getElementById("stepper");
let current = null;

function show(index) {
  current = index;
  const line = lines[index];
  lines.forEach((other, i) => {
    other.classList.toggle("current", other === line);
    other.classList.toggle("ahead", index !== null && i > index && other.parentNode === line.parentNode);
  });
  stepper.classList.toggle("stepping", index !== null);
  document.getElementById("next").textContent = index === null ? "Step through →" : "Next →";
  line?.scrollIntoView({ block: "nearest" });
}

function step(by) {
  if (current !== null) return show(Math.min(Math.max(current + by, 0), lines.length - 1));
  const inView = lines.findIndex((line) => line.getBoundingClientRect().top >= 0);
  show(inView < 0 ? lines.length - 1 : inView);
}

function fitFormulas() {
  const formulas = [...document.querySelectorAll(".formula > div")];
  const widths = formulas.map((formula) => {
    const widest = Math.max(...[...formula.querySelectorAll("math")].map((piece) => piece.getBoundingClientRect().width));
    return widest / parseFloat(getComputedStyle(formula).fontSize) * 1.02 + 1.4;
  });
  const wide = [...document.querySelectorAll(".inline math")].filter((math) => math.scrollWidth > 220);
  formulas.forEach((formula, i) => formula.style.setProperty("--ems", widths[i]));
  wide.forEach((math) => math.classList.add("wide"));
}

if (lines.length) {
  const forward = () => step(1), back = () => step(-1), stop = () => show(null);
  const keys = { ArrowRight: forward, j: forward, ArrowLeft: back, k: back, Escape: stop };
  addEventListener("keydown", (event) => {
    if (event.altKey || event.ctrlKey || event.metaKey || event.shiftKey || !keys[event.key]) return;
    event.preventDefault();
    keys[event.key]();
  });
  addEventListener("hashchange", stop);
  document.getElementById("next").onclick = forward;
  document.getElementById("back").onclick = back;
  document.getElementById("all").onclick = stop;
  stepper.hidden = false;
}
document.fonts.load('1em "Lesson Math"').finally(fitFormulas);
