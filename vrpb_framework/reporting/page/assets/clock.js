// Times: how they are written, which day they belong to, and where they are on the slider.

const day = JSON.parse(document.getElementById("day").textContent);
// The name and the working hours of each day, if there are several.
const DAYS = day.calendar?.days ?? [];

/** Return the value at `x` of the line through these points, which is level beyond its ends. */
function interpolate(x, xs, ys) {
  const next = xs.findIndex((other) => other > x);
  if (next <= 0) return ys.at(next);
  const share = (x - xs[next - 1]) / (xs[next] - xs[next - 1]);
  return ys[next - 1] + share * (ys[next] - ys[next - 1]);
}

/** The slider cuts the nights short, as the charts do. */
function placeOf(time) {
  return day.calendar ? interpolate(time, ...day.calendar.knots) : time;
}

function timeAt(place) {
  return day.calendar ? interpolate(place, day.calendar.knots[1], day.calendar.knots[0]) : place;
}

/** Return the day, from 0, whose working hours began last. */
function dayAt(time) {
  return Math.max(0, DAYS.findLastIndex(([, since]) => since <= time));
}

function dawnBefore(time) {
  return DAYS[dayAt(time)]?.[1] ?? 0;
}

/** Return the last moment at which a day's routes are shown, or that of the whole replay. */
function endOfDay(index) {
  const [, since, until] = DAYS[index];
  const last = Math.min(until, (DAYS[index + 1]?.[1] ?? Infinity) - 1e-6 * (until - since));
  return Math.max(since, Math.min(day.end, last));
}

/** Return the number of a time's day, from 0, and the time within it. */
function dayAndTime(time) {
  if (day.start === null) {
    const days = day.calendar ? Math.floor(time / day.calendar.length + 1e-9) : 0;
    const rest = Math.max(0, time - days * (day.calendar?.length ?? 0));
    return [days, (day.calendar ? "+" : "") + rest.toFixed(day.decimals.time)];
  }
  const minutes = Math.round(day.start + time);
  const parts = [Math.floor(minutes / 60) % 24, minutes % 60];
  return [Math.floor(minutes / 1440), parts.map((part) => String(part).padStart(2, "0")).join(":")];
}

/** Write a time. With several days it has its day, unless that is the day of `now`. */
function clockText(time, now = null) {
  const [days, text] = dayAndTime(time);
  if (!day.calendar) return text + (days ? `+${days}d` : "");
  return now !== null && dayAndTime(now)[0] === days ? text : `day ${days + 1} ${text}`;
}
