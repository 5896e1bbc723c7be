// The viewer's controls. It owns the view, draws what it already has, and asks the server for
// the stretch around each new page. drawing.js and measuring.js are placed before it.

const SIGNAL_SETTINGS = ["montage", "high_pass_hz", "low_pass_hz", "notch_hz"];
const viewers = new WeakMap();

function unpack(base64) {
  const characters = atob(base64), bytes = new Uint8Array(characters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i);
  return new Int16Array(bytes.buffer);
}

class Viewer {
  constructor(root, { recording }) {
    this.find = (selector) => root.querySelector(selector);
    this.trace = this.find(".trace");
    this.form = this.find(".marking");
    this.selects = [...root.querySelectorAll(".toolbar select")];
    this.selection = null;
    this.buildToolbar(recording);
    this.listenForMarks(recording);
    this.stop = new AbortController();
    document.addEventListener("keydown", (event) => this.press(event), { signal: this.stop.signal });
    window.addEventListener("resize", () => this.draw(), { signal: this.stop.signal });
    this.sizes = new ResizeObserver(() => requestAnimationFrame(() => this.draw()));
    this.sizes.observe(this.find(".strip"));
    // What stands above may still grow or shrink, and leave the trace another height.
    this.sizes.observe(document.querySelector("[data-testid=stMainBlockContainer]"));
  }

  close() {
    this.stop.abort();
    this.sizes.disconnect();
  }

  buildToolbar(recording) {
    for (const select of this.selects) {
      const { unit } = select.dataset;
      if (unit) select.append(...recording.choices[select.name].map((n) => new Option(n ? `${n} ${unit}` : "Off", n)));
      select.onchange = () => {
        this.change({ [select.name]: unit ? Number(select.value) : select.value });
        this.trace.focus({ preventScroll: true });
      };
    }
    this.find(".back").onclick = () => this.move(-this.view.page_s);
    this.find(".forward").onclick = () => this.move(this.view.page_s);
    const strip = this.find(".strip");
    strip.onclick = (event) => {
      const moment = shareAcross(strip, event) * this.recording.end_s;
      this.change({ start_s: Math.round(moment - this.view.page_s / 2) });
      this.trace.focus({ preventScroll: true });
    };
  }

  listenForMarks(recording) {
    const { kind, text } = this.form.elements;
    for (const name of recording.kinds) kind.add(new Option(name[0].toUpperCase() + name.slice(1), name));
    kind.value = "artifact";
    const moment = (event) =>
      Math.min(this.view.start_s + shareAcross(this.trace, event) * this.view.page_s, this.recording.end_s);
    this.trace.onpointerdown = (event) => {
      if (event.button !== 0 || !this.isReady()) return;
      this.trace.setPointerCapture(event.pointerId);
      // Shift extends the stretch, also from another page.
      this.selection = [event.shiftKey && this.selection ? this.selection[0] : moment(event), moment(event)];
      this.row = rowAt(this.trace, event, this.stretch.traces.length);
      this.form.hidden = true;
    };
    this.trace.onpointermove = (event) => {
      if (!this.trace.hasPointerCapture(event.pointerId) || !this.selection) return;
      this.selection[1] = moment(event);
      this.draw();
    };
    this.trace.onpointerup = () => {
      if (!this.selection) return;
      const from = Math.min(...this.selection), to = Math.max(...this.selection);
      if (to - from < this.view.page_s / 250) return this.endMarking();
      this.form.querySelector("output").textContent = [from, to].map((at) => timeOf(this.recording, at, true)).join(" to ");
      this.form.hidden = !this.host.data.may_mark;
      this.draw();
    };
    this.form.onsubmit = (event) => {
      event.preventDefault();
      const stretch = { start_s: Math.min(...this.selection), end_s: Math.max(...this.selection) };
      this.host.setTriggerValue("mark", { ...stretch, kind: kind.value, text: text.value });
      this.endMarking();
    };
    this.find(".cancel").onclick = () => this.endMarking();
  }

  endMarking() {
    this.selection = null;
    this.form.hidden = true;
    this.form.elements.text.value = "";
    this.trace.focus({ preventScroll: true });
    this.draw();
  }

  press(event) {
    if (event.key === "Escape" && this.selection) return this.endMarking();
    const busy = event.composedPath()[0].closest?.("input, select, textarea, [role=tab], [role=listbox]");
    if (busy || event.ctrlKey || event.altKey || event.metaKey || document.querySelector("[role=dialog]")) return;
    const steps = this.recording.choices.microvolts_per_mm, step = steps.indexOf(this.view.microvolts_per_mm);
    const action = {
      ArrowLeft: () => this.move(-1),
      ArrowRight: () => this.move(1),
      PageUp: () => this.move(-this.view.page_s),
      PageDown: () => this.move(this.view.page_s),
      Home: () => this.change({ start_s: 0 }),
      End: () => this.change({ start_s: this.recording.end_s }),
      ArrowUp: () => this.change({ microvolts_per_mm: steps[Math.max(step - 1, 0)] }),
      ArrowDown: () => this.change({ microvolts_per_mm: steps[Math.min(step + 1, steps.length - 1)] }),
    }[event.key];
    if (!action) return;
    event.preventDefault();
    // A held key must not run past EEG that has not been shown yet.
    if (!event.repeat || this.isReady()) action();
  }

  // A page that would lie wholly in a gap is skipped.
  move(seconds) {
    const page = this.view.page_s;
    let start = this.view.start_s + seconds;
    const gap = gapsOf(this.recording, this.recording.end_s).find(([a, b]) => a <= start && start + page <= b);
    if (gap) start = seconds > 0 ? Math.floor(gap[1]) : Math.ceil(gap[0]) - page;
    this.change({ start_s: start });
  }

  change(changes) {
    const view = { ...this.view, ...changes };
    view.start_s = Math.max(Math.min(view.start_s, Math.ceil(this.recording.end_s - view.page_s)), 0);
    this.view = view;
    this.draw();
    this.host.setStateValue("view", { view, jump: this.jump });
  }

  receive(host) {
    const { recording, stretch, jump, pointer_s } = host.data;
    Object.assign(this, { host, recording, pointer: pointer_s });
    this.stretch = { ...stretch, runs: stretch.runs.map((run) => ({ ...run, digits: unpack(run.samples) })) };
    this.find("[name=montage]").replaceChildren(...recording.choices.montage.map(([value, name]) => new Option(name, value)));
    this.find(".key").replaceChildren(...recording.states_key.map(([words, colour]) => {
      const entry = Object.assign(document.createElement("span"), { textContent: words });
      entry.style.borderColor = colour;
      return entry;
    }));
    if (jump !== this.jump) {
      Object.assign(this, { jump, view: stretch.view });
      this.trace.focus({ preventScroll: true });
    }
    this.draw();
  }

  isReady() {
    const { view, stretch } = this;
    const covered = stretch.start_s <= view.start_s && view.start_s + view.page_s <= stretch.end_s;
    return covered && SIGNAL_SETTINGS.every((name) => view[name] === stretch.view[name]);
  }

  draw() {
    const { view, recording } = this;
    for (const select of this.selects) select.value = view[select.name];
    // A recording without the electrodes for a montage is drawn in another.
    if (view.montage === this.stretch.view.montage) this.find("[name=montage]").value = this.stretch.drawn_montage;
    drawStrip(this.find(".strip"), recording, view);
    // Until its signal arrives, the old page stays, dimmed, under its own times.
    this.trace.style.opacity = this.isReady() ? 1 : 0.45;
    if (!this.isReady()) return;
    drawTrace(this.trace, this);
    this.find(".time").textContent = recording.clock_s === null
      ? `${elapsed(view.start_s)} of ${elapsed(recording.end_s)}`
      : `${timeOf(recording, view.start_s)}, ends ${timeOf(recording, recording.end_s)}`;
    const ends = this.selection && [Math.min(...this.selection), Math.max(...this.selection)];
    this.find(".measure").textContent = ends && this.row < this.stretch.traces.length ? measure(this.stretch, this.row, ...ends) : "";
    this.find(".notes").textContent = this.stretch.notes.join(" ");
    this.trace.dataset.start = view.start_s;
  }
}

export default function (host) {
  const root = host.parentElement;
  if (!viewers.has(root)) viewers.set(root, new Viewer(root, host.data));
  viewers.get(root).receive(host);
  return () => {
    viewers.get(root)?.close();
    viewers.delete(root);
  };
}
