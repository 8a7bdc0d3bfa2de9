"use strict";
const SECONDS_A_TURN = 6;
const frames = JSON.parse(document.getElementById("frames").textContent);
const [cam, follower, play, slider, shown] = ["cam", "follower", "play", "angle", "shown"].map(
  (id) => document.getElementById(id),
);
const contacts = document.querySelectorAll(".contact");
const cells = document.querySelectorAll("#values td:not(.unit)");

// The first path of a plot's axes is their background, which gives the cursor its track.
const cursors = [...document.querySelectorAll(".by-angle")].map((axes) => {
  const box = axes.querySelector("path").getBBox();
  const line = document.createElementNS(axes.namespaceURI, "path");
  line.setAttribute("class", "cursor");
  axes.append(line);
  return { box, line };
});

function place(element, [x, y, degrees]) {
  element.setAttribute("transform", `translate(${x} ${y}) rotate(${degrees})`);
}

function show() {
  const angle = slider.valueAsNumber;
  const frame = Math.round(angle / frames.step) % frames.follower.length;
  place(cam, [0, 0, -frames.sense * angle]);
  place(follower, frames.follower[frame]);
  contacts.forEach((contact, index) => place(contact, frames.contacts[index][frame]));
  cells.forEach((cell, index) => (cell.textContent = frames.values[index][frame]));
  shown.textContent = `${angle.toFixed(1)}°`;
  for (const { box, line } of cursors) {
    line.setAttribute("d", `M${box.x + (box.width * angle) / 360},${box.y}v${box.height}`);
  }
}

let request = null;

function pause() {
  cancelAnimationFrame(request);
  request = null;
  play.textContent = "Play";
}

function run() {
  const from = slider.valueAsNumber;
  let began;
  request = requestAnimationFrame(function advance(now) {
    began ??= now;
    slider.value = (from + (0.36 * (now - began)) / SECONDS_A_TURN) % 360;
    show();
    request = requestAnimationFrame(advance);
  });
  play.textContent = "Pause";
}

play.addEventListener("click", () => (request === null ? run() : pause()));
slider.addEventListener("input", () => {
  pause();
  show();
});
show();
