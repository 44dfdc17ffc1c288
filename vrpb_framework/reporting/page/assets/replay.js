// The controls and the panels: one clock drives every map.

const day = JSON.parse(document.getElementById("day").textContent);
const slider = document.getElementById("time");
const playButton = document.getElementById("play");
const PLAY_MILLISECONDS = 20000;
const KEY = [
  ["depot", "site depot", "depot"],
  ["known", "site open", "open"],
  ["late", "site late unknown", "not yet revealed"],
  ["late", "site late open", "revealed late"],
  ["known", "site served", "served"],
  ["known", "site cancelled", "cancelled"],
  ["known", "site unserved", "unserved"],
  ["split", "split", "split"],
  ["handover", "handover", "handover"],
];
// These join the key on a day that has such a request.
const FURTHER_KEY = [
  ["early", "before its window", (request) => request.earliest > request.opens],
  ["overdue", "past its window", (request) => request.latest !== null],
  ["tardy", "served late", (request) => request.fate === "tardy"],
  ["paid", "left and paid for", (request) => request.fate === "paid"],
];
const COUNTED = {
  served: ["served", "tardy"],
  open: ["open", "early", "overdue"],
  late: ["tardy"],
  cancelled: ["cancelled"],
  "paid for": ["paid"],
  unserved: ["unserved"],
};

// The slider rounds its value, which could fall just short of an event, so the time is kept here.
let now = day.end;
let frame = null;

function clockText(time) {
  if (day.start === null) return time.toFixed(day.decimals.time);
  const minutes = Math.round(day.start + time);
  const days = Math.floor(minutes / 1440);
  const parts = [Math.floor(minutes / 60) % 24, minutes % 60];
  return parts.map((part) => String(part).padStart(2, "0")).join(":") + (days ? `+${days}d` : "");
}

function progressText(run, time) {
  const legs = run.vehicles.flatMap((vehicle) => vehicle.legs);
  const driven = legs.reduce((sum, leg) => sum + leg.distance * shareDriven(leg, time), 0);
  const states = run.requests.map((request) => stateOf(request, time));
  const counts = Object.entries(COUNTED)
    .map(([word, kinds]) => [states.filter((state) => kinds.includes(state)).length, word])
    .filter(([count], index) => count || index < 2);
  const distance = `${driven.toFixed(day.decimals.distance)} ${day.unit}`.trim();
  return [`So far: ${distance} driven`, ...counts.map((count) => count.join(" "))].join(", ");
}

function whereabouts(vehicle, time) {
  const [{ legs }, leg] = [vehicle, legAt(vehicle, time)];
  if (!leg) return `leaves at ${clockText(legs[0].depart)}`;
  const next = legs[legs.indexOf(leg) + 1];
  const trip = legs.at(-1).trip > 1 ? `trip ${leg.trip}: ` : "";
  if (time < leg.arrive) return `${trip}driving to ${leg.to}`;
  if (!next) return `back at ${clockText(leg.arrive)}`;
  if (leg.isHome && time < leg.done) return `reloads until ${clockText(leg.done)}`;
  if (leg.isHome) return `leaves again at ${clockText(next.depart)}`;
  if (leg.done === null || (leg.until <= time && time < leg.done)) return `${trip}at ${leg.to}`;
  return `${trip}waits until ${clockText(time < leg.until ? leg.until : next.depart)} at ${leg.to}`;
}

/** Add a vehicle's line to the fleet list, and return the function that shows it at a time. */
function drawLoads(fleet, vehicle) {
  const row = add(fleet, "div");
  add(row, "b", { title: vehicle.title }, vehicle.label).style.color = vehicle.colour;
  const bar = add(row, "span", { class: "bar" });
  const parts = { goods: add(bar, "i"), returns: add(bar, "i", { class: "returns" }) };
  parts.goods.style.background = vehicle.colour;
  const [amounts, place] = [add(row, "span"), add(row, "span")];
  return (time) => {
    const leg = vehicle.legs.find((leg) => time < leg.until) ?? vehicle.legs.at(-1);
    const isLoaded = legAt(vehicle, time)?.trip === leg.trip;
    amounts.textContent = Object.entries(parts).map(([kind, part]) => {
      const load = isLoaded ? leg[kind] : 0;
      part.style.width = `${(100 * load) / vehicle.capacity}%`;
      return `${load.toFixed(day.decimals.load)} ${kind}`;
    }).join(", ");
    place.textContent = whereabouts(vehicle, time);
    row.classList.toggle("parked", isParked(vehicle, time));
  };
}

class Panel {
  constructor(root, shown) {
    this.part = (selector) => root.querySelector(selector);
    this.part("select").value = shown;
    this.part("select").addEventListener("change", () => {
      this.draw();
      listEvents();
      this.show(now);
    });
    this.draw();
  }

  draw() {
    this.run = day.runs[this.part("select").value];
    this.part(".outcome").textContent = this.run.outcome;
    this.part(".fleet").replaceChildren();
    this.updates = [
      drawMap(this.part(".map"), day, this.run),
      ...this.run.vehicles.map((vehicle) => drawLoads(this.part(".fleet"), vehicle)),
    ];
    for (const [name, runs] of Object.entries(day.schedules?.charts ?? {})) {
      const chart = runs[this.part("select").value];
      this.updates.push(drawSchedule(this.part(`.schedule.${name}`), day, chart, clockText));
    }
  }

  show(time) {
    this.updates.forEach((update) => update(time));
    this.part(".progress").textContent = progressText(this.run, time);
  }
}

const panels = [...document.querySelectorAll(".panel")].map(
  (root, side) => new Panel(root, day.shown[side]),
);

/** An event that fires at a stop has its own time in each run, so these depend on the panels. */
function eventTimes() {
  return [...new Set(panels.flatMap((panel) => panel.run.events))].sort((a, b) => a - b);
}

function listEvents() {
  const [list, times] = [document.getElementById("events"), eventTimes()];
  list.replaceChildren();
  // The slider snaps to its ticks, so a crowd of them would leave no time between.
  if (times.length <= 40) for (const value of times) add(list, "option", { value });
}

function show(time) {
  now = time;
  slider.value = time;
  slider.setAttribute("aria-valuetext", clockText(time));
  document.getElementById("clock").textContent = clockText(time);
  panels.forEach((panel) => panel.show(time));
}

function pause() {
  cancelAnimationFrame(frame);
  frame = null;
  playButton.textContent = "Play";
}

function play() {
  const [from, began] = [now < day.end ? now : 0, performance.now()];
  const step = () => {
    show(Math.min(day.end, from + (day.end * (performance.now() - began)) / PLAY_MILLISECONDS));
    if (now < day.end) frame = requestAnimationFrame(step);
    else pause();
  };
  playButton.textContent = "Pause";
  step();
}

function jump(time) {
  pause();
  show(time);
}

function slide() {
  const time = slider.valueAsNumber;
  jump([...eventTimes(), day.end].find((t) => Math.abs(t - time) <= 1e-12 * day.end) ?? time);
}

/** Add an entry to the key, and return the place for its symbol. */
function addToKey(meaning) {
  const item = add(document.getElementById("key"), "li");
  const icon = add(item, "svg", { viewBox: "-12 -12 24 24", width: 20, height: 20 });
  add(item, "span", {}, meaning);
  return icon;
}

for (const [shape, classes, meaning] of KEY) {
  addShape(addToKey(meaning), shape, [0, 0], 1, { class: classes });
}
for (const [state, meaning, applies] of FURTHER_KEY) {
  if (day.runs.some((run) => run.requests.some(applies))) {
    addShape(addToKey(meaning), "known", [0, 0], 1, { class: `site ${state}` });
  }
}
for (const [kind, [meaning, colour]] of Object.entries(day.schedules?.key ?? {})) {
  addStroke(addToKey(meaning), kind, colour, [-10, 0], [10, 0], 10);
}
slider.max = day.end;
slider.addEventListener("input", slide);
playButton.addEventListener("click", () => (frame === null ? play() : pause()));
document.getElementById("previous").addEventListener("click", () =>
  jump(eventTimes().findLast((time) => time < now) ?? 0));
document.getElementById("next").addEventListener("click", () =>
  jump(eventTimes().find((time) => time > now) ?? day.end));
listEvents();
show(now);
