"use strict";
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const slider = byId("angle"), button = byId("play");
const low = Number(slider.min), high = Number(slider.max);
const parts = document.querySelectorAll("#machine [data-link]");
const charts = document.querySelectorAll("#charts figure");
const SECONDS = data.rocks ? 3 : 6; // for the whole range
const LETTERING = 13; // px
let angle = low, sense = 1, frame = null;

// A function that reads any column at this angle, between the two stored rows on either side of it.
// A column has null where its curve has a gap, and there the reading is NaN.
function reader(angles, at) {
  let before = 0, after = angles.length - 1;
  while (after - before > 1) {
    const middle = (before + after) >> 1;
    if (angles[middle] <= at) before = middle;
    else after = middle;
  }
  const share = (at - angles[before]) / (angles[after] - angles[before] || 1);
  return (column) => {
    const from = column[before] ?? NaN, to = column[after] ?? NaN;
    return share === 0 ? from : from + share * (to - from);
  };
}

const wrapped = (at, from) => from + ((((at - from) % 360) + 360) % 360);
const fixed = (value, decimals) => Number(value.toFixed(decimals)).toFixed(decimals).replace("-", "−");

function show(at) {
  angle = Math.min(Math.max(at, low), high);
  slider.value = angle;
  byId("reading").textContent = byId("pose").textContent = `${fixed(angle, 1)}${data.unit}`;
  slider.setAttribute("aria-valuetext", `${fixed(angle, 1)} ${data.unit === "°" ? "degrees" : "millimetres"}`);
  const read = reader(data.angles, angle);
  for (const part of parts) {
    // SVG's y runs down the page.
    const [x, y, turn] = data.links[part.dataset.link].map(read);
    part.setAttribute("transform", `translate(${x} ${-y}) rotate(${-turn})`);
    part.querySelector("text")?.setAttribute("transform", `rotate(${turn})`);
  }
  spreadLabels(document.querySelector("#machine svg"), ".pin text", 0.1);
  document.querySelectorAll("line.spring").forEach((line, n) => {
    for (const [name, column] of Object.entries(data.springs[n])) line.setAttribute(name, read(column));
  });
  data.charts.forEach((chart, n) => point(chart, charts[n]));
}

// Each name takes the first place round its pin that is in the picture and that no earlier name has, since
// pins pass over each other. With no such place it is left out, and so it is once names cover `most` of the picture.
function spreadLabels(svg, selector, most = 1) {
  const em = Number(svg.getAttribute("font-size")), page = svg.getBoundingClientRect(), taken = [];
  const size = em * svg.getScreenCTM()?.a;
  if (!size) return;
  const isOutput = (text) => text.textContent === svg.dataset.output;
  const texts = [...svg.querySelectorAll(selector)].sort((a, b) => isOutput(b) - isOutput(a));
  const pins = texts.map((text) => text.parentNode.getScreenCTM());
  let room = (most * page.width * page.height) / size ** 2;
  const apart = (a, b) => Math.abs(a.x - b.x) > a.half + b.half || Math.abs(a.y - b.y) > 1.2;
  const inside = ({ x, y, half }) => x > half && x < page.width / size - half && y > 0.8 && y < page.height / size - 0.2;
  texts.forEach((text, n) => {
    const half = 0.38 * text.textContent.length + 0.1;
    const places = [[0, -0.7], [0, 1.4], [half + 0.6, 0.35], [-half - 0.6, 0.35], [0, -1.95], [0, 2.65]];
    const box = ([x, y]) => ({ x: (pins[n].e - page.x) / size + x, y: (pins[n].f - page.y) / size + y, half });
    room -= 2 * half * 1.2;
    const place = room > 0 && places.find((at) => inside(box(at)) && taken.every((other) => apart(box(at), other)));
    text.style.display = place ? "" : "none";
    if (!place) return;
    taken.push(box(place));
    text.setAttribute("x", `${place[0]}em`);
    text.setAttribute("y", `${place[1]}em`);
  });
}

// A picture is scaled to fit the screen, but its lettering keeps one size.
function letter() {
  const pictures = [...document.querySelectorAll("svg[font-size]:not(#sketch svg)")];
  const scales = pictures.map((svg) => svg.getScreenCTM()?.a);
  pictures.forEach((svg, n) => scales[n] && svg.setAttribute("font-size", LETTERING / scales[n]));
  for (const svg of document.querySelectorAll(".plates svg")) spreadLabels(svg, "text");
  show(angle);
}

function point({ angles, curves, decimals, unit, x }, figure) {
  const first = angles[0], last = angles.at(-1);
  const holds = (at) => at >= first - 1e-4 && at <= last + 1e-4;
  // A dwell may run on past 360°.
  const at = holds(angle) || data.rocks ? angle : wrapped(angle, first);
  const cursor = figure.querySelector(".cursor"), read = reader(angles, at);
  cursor.setAttribute("visibility", holds(at) ? "visible" : "hidden");
  cursor.setAttribute("transform", `translate(${x[0] + ((x[1] - x[0]) * (at - first)) / (last - first)})`);
  figure.querySelectorAll("output").forEach((output, n) => {
    const value = holds(at) ? read(curves[n]) : NaN;
    output.textContent = Number.isNaN(value) ? "" : fixed(value, decimals) + unit;
  });
}

function pause() {
  cancelAnimationFrame(frame);
  frame = null;
  button.textContent = "Play";
}

function toggle() {
  if (frame !== null) return pause();
  button.textContent = "Pause";
  let then = null;
  frame = requestAnimationFrame(function advance(now) {
    const seconds = Math.min((now - (then ?? now)) / 1000, 0.1);
    const next = angle + (sense * (high - low) * seconds) / SECONDS;
    if (data.rocks && (next > high || next < low)) sense = -sense;
    show(data.rocks ? next : wrapped(next, low));
    then = now;
    frame = requestAnimationFrame(advance);
  });
}

function go(at) {
  pause();
  show(at);
}

button.addEventListener("click", toggle);
slider.addEventListener("input", () => go(Number(slider.value)));
slider.addEventListener("keydown", (event) => {
  const steps = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1, PageUp: 10, PageDown: -10 };
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.key === " ") toggle();
  else if (event.key in steps) go(angle + steps[event.key] * (event.shiftKey ? 0.1 : 1));
  else return;
  event.preventDefault();
});
byId("controls").hidden = false;
byId("handle").removeAttribute("visibility");
byId("posed").className = "paper"; // on screen, the controls give the angle
addEventListener("resize", letter);
letter();
