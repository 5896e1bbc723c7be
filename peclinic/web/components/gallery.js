// A page of small traces, to keep or strike out together. Nothing is stored until it is saved.

const NAME_PX = 36, CAPTION_PX = 14;
// Strokes outlast a look at the EEG screen. They are forgotten with the tab, or once saved.
const strokes = (window.peStrokes ??= new Map());

function drawTile(canvas, tile) {
  const ratio = window.devicePixelRatio || 1, width = canvas.clientWidth, height = canvas.clientHeight;
  Object.assign(canvas, { width: width * ratio, height: height * ratio });
  const pen = canvas.getContext("2d"), font = getComputedStyle(canvas).fontFamily;
  pen.scale(ratio, ratio);
  const x = (seconds) => NAME_PX + (seconds / tile.seconds) * (width - NAME_PX);
  const rowHeight = (height - CAPTION_PX) / (tile.rows.length + 0.6);
  pen.fillStyle = "#e69f0022";
  pen.fillRect(x(tile.event[0]), CAPTION_PX, x(tile.event[1]) - x(tile.event[0]), height);
  pen.fillStyle = "#1d273322";
  for (let second = 0; second < tile.seconds; second++) pen.fillRect(x(second), CAPTION_PX, 1, height);
  pen.textBaseline = "middle";
  pen.font = `11px ${font}`;
  pen.fillStyle = "#5b6775";
  pen.fillText(`${tile.caption} · ${tile.row_uv} µV`, 3, 7, width - 34);
  pen.font = `9px ${font}`;
  pen.lineWidth = 0.8;
  tile.rows.forEach(({ name, colour, samples }, row) => {
    const baseline = CAPTION_PX + (row + 0.8) * rowHeight;
    pen.fillStyle = pen.strokeStyle = colour;
    pen.fillText(name, 2, baseline, NAME_PX - 3);
    pen.beginPath();
    samples.forEach((value, i) => {
      // A missing sample breaks the line. The canvas counts downward, which puts negative up.
      const step = value === null || samples[i - 1] === null ? "moveTo" : "lineTo";
      pen[step](x((i / samples.length) * tile.seconds), baseline + (value / tile.row_uv) * rowHeight);
    });
    pen.stroke();
  });
}

export default function ({ parentElement: root, data, setTriggerValue }) {
  const [save, strike, grid] = [".save", ".strike", ".tiles"].map((name) => root.querySelector(name));
  const keyOf = (tile) => `${data.key} ${tile.id}`;
  const isKept = (tile) => strokes.get(keyOf(tile)) ?? tile.is_kept;
  let isSent = false;

  function refresh() {
    const kept = data.tiles.filter(isKept).length;
    save.textContent = `Confirm ${kept}, reject ${data.tiles.length - kept} (Y)`;
    strike.textContent = kept ? "Strike out all (N)" : "Keep all (N)";
    save.disabled = strike.disabled = isSent || data.at_once || !data.may_change;
    save.hidden = strike.hidden = data.at_once || !data.may_change;
    data.tiles.forEach((tile, index) => {
      grid.children[index].classList.toggle("struck", !isKept(tile));
      grid.children[index].firstChild.ariaPressed = !isKept(tile);
    });
  }

  function button(className, ariaLabel, onclick) {
    return Object.assign(document.createElement("button"), { type: "button", className, ariaLabel, onclick });
  }

  grid.replaceChildren(...data.tiles.map((tile) => {
    const toggle = button("toggle", `Strike out ${tile.caption}`, () => {
      if (!data.may_change) return;
      if (data.at_once) return setTriggerValue("decided", [[tile.id, !tile.is_kept]]);
      strokes.set(keyOf(tile), !isKept(tile));
      refresh();
    });
    toggle.append(document.createElement("canvas"));
    const open = button("open", `Open the EEG at ${tile.caption}`, () => setTriggerValue("open", tile.at_s));
    open.textContent = "EEG";
    const frame = Object.assign(document.createElement("div"), { className: "tile" });
    const seizure = button("seizure", `Confirm ${tile.caption} as a seizure`, () => setTriggerValue("seizure", tile.id));
    frame.append(toggle, open, Object.assign(seizure, { textContent: "A seizure", hidden: !data.may_be_seizure }));
    return frame;
  }));

  strike.onclick = () => {
    const keep = !data.tiles.some(isKept);
    for (const tile of data.tiles) strokes.set(keyOf(tile), keep);
    refresh();
  };
  save.onclick = () => {
    setTriggerValue("decided", data.tiles.map((tile) => [tile.id, isKept(tile)]));
    // A second press must not decide this page again, nor the next one unseen.
    isSent = true;
    refresh();
    for (const tile of data.tiles) strokes.delete(keyOf(tile));
  };

  root.stopListening?.abort();
  const { signal } = (root.stopListening = new AbortController());
  document.addEventListener("keydown", (event) => {
    const isTyping = event.composedPath()[0].closest?.("input:not([type=radio]), select, textarea, [role=listbox]");
    if (isTyping || event.repeat || event.ctrlKey || event.altKey || event.metaKey || !grid.isConnected) return;
    if (!document.querySelector("[role=dialog]")) ({ y: save, n: strike })[event.key.toLowerCase()]?.click();
  }, { signal });
  const sizes = new ResizeObserver(() =>
    grid.querySelectorAll("canvas").forEach((canvas, index) => drawTile(canvas, data.tiles[index])));
  sizes.observe(grid);
  signal.onabort = () => sizes.disconnect();
  refresh();
  return () => grid.isConnected || root.stopListening.abort();
}
