// A text area that reports what is typed as it goes. Streamlit's own waits until it is left.

const SEND_EVERY_MS = 300;

export default function ({ parentElement, data, setStateValue }) {
  const field = parentElement.querySelector("textarea");
  parentElement.querySelector("span").textContent = data.label;
  Object.assign(field, { maxLength: data.longest, placeholder: data.placeholder, disabled: data.disabled });
  // The server's text is taken once. After that it is only an echo, and older than the field.
  if (field.sent === undefined) field.sent = field.value = data.text;
  const send = () => {
    clearTimeout(field.timer);
    field.timer = null;
    if (field.value !== field.sent) setStateValue("text", (field.sent = field.value));
  };
  field.onblur = send;
  // Not after a pause: someone who types steadily makes none.
  field.oninput = () => { field.timer ||= setTimeout(send, SEND_EVERY_MS); };
}
