// A text area that reports what is typed as it goes. Streamlit's own waits until it is left.
// The server's text never replaces one that has the cursor, or that the server does not have yet.

const SEND_EVERY_MS = 300;
const RESEND_AFTER_MS = 3000;

// Kept outside the element, which Streamlit makes anew whenever its place on the page changes.
const fields = (window.typedFields ??= new Map());
const editor = (window.typedEditor ??= String(crypto.getRandomValues(new BigUint64Array(1))[0]));
const isUnsaved = (own) => own.text !== own.sent || own.count > own.savedCount;
window.onbeforeunload = (event) => { if ([...fields.values()].some(isUnsaved)) event.preventDefault(); };

export default function ({ parentElement, data, setStateValue }) {
  const area = parentElement.querySelector("textarea");
  parentElement.querySelector("span").textContent = data.label;
  Object.assign(area, { maxLength: data.longest, placeholder: data.placeholder, readOnly: data.is_read_only });
  area.style.minHeight = `${1.4 * data.rows + 1.4}em`;

  const isNew = !fields.has(data.key);
  if (isNew) fields.set(data.key, { count: 0, savedCount: 0, turn: data.turn });
  const own = fields.get(data.key);
  own.savedCount = Math.max(own.savedCount, data.saved_count);

  const follow = (isAsked) => {
    const isBusy = own.hasCursor || isUnsaved(own) || data.clashing.includes(editor);
    if (isAsked || !isBusy) own.text = own.sent = own.before = data.text;
    else if (data.editor === editor) own.before = data.text;
    if (area.value !== own.text) area.value = own.text;
  };
  follow(isNew || data.turn > own.turn);
  own.turn = data.turn;
  if (own.hasCursor && own.area !== area && document.activeElement === document.body) {
    area.focus();
    area.setSelectionRange(own.cursor, own.cursor);
  }
  own.area = area;

  own.send = () => {
    clearTimeout(own.timer);
    own.timer = null;
    if (!isUnsaved(own)) return;
    own.sent = own.text;
    setStateValue("typed", { text: own.text, before: own.before, editor, count: ++own.count });
    // What is sent while the server restarts does not arrive.
    clearTimeout(own.retry);
    own.retry = setTimeout(() => own.area.isConnected && own.send(), RESEND_AFTER_MS);
  };
  if (isUnsaved(own) && !own.timer) {
    clearTimeout(own.retry);
    own.retry = setTimeout(own.send, RESEND_AFTER_MS);
  }
  area.onfocus = () => { own.hasCursor = true; };
  area.onblur = () => {
    if (own.text !== own.sent) own.send();
    setTimeout(() => {
      if (!area.isConnected || area.matches(":focus")) return;
      own.hasCursor = false;
      follow(false);
    });
  };
  area.oninput = () => {
    [own.text, own.cursor] = [area.value, area.selectionEnd];
    // Not after a pause: someone who types steadily makes none.
    own.timer ||= setTimeout(() => own.send(), SEND_EVERY_MS);
  };
}
