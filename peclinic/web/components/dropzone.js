// Sends each file straight to the upload route, and tells the screen when all have arrived.

function send(url, file, onProgress, signal) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("PUT", url);
    request.setRequestHeader("X-File-Name", encodeURIComponent(file.name.toWellFormed?.() ?? file.name));
    request.upload.onprogress = (event) => onProgress(event.loaded);
    request.onload = () => {
      const ours = request.getResponseHeader("content-type")?.startsWith("text/plain");
      if (request.status === 200) resolve();
      else reject(ours ? request.responseText : `The server refused it (${request.status}).`);
    };
    request.onerror = () => reject("It could not be sent. It may be a folder, the connection may have broken, or the server's disk may be full.");
    request.onabort = () => reject("The upload was stopped.");
    signal.onabort = () => request.abort();
    request.send(file);
  });
}

export default function ({ parentElement, data, setTriggerValue }) {
  const find = (selector) => parentElement.querySelector(selector);
  const zone = find(".zone"), input = find("input"), sending = find(".sending"), error = find(".error");
  find(".words").textContent = data.words;

  async function take(files) {
    const stop = new AbortController(), total = files.reduce((sum, file) => sum + file.size, 0) || 1;
    const warn = (event) => event.preventDefault();
    let sent = 0;
    find(".sending button").onclick = () => stop.abort();
    [zone.hidden, sending.hidden, error.hidden] = [true, false, true];
    addEventListener("beforeunload", warn);
    for (const file of files) {
      const show = (bytes) => {
        find("progress").value = (sent + bytes) / total;
        find("output").textContent = `${Math.round((sent + bytes) / 1e6)} of ${Math.round(total / 1e6)} MB`;
      };
      try {
        await send(data.url, file, show, stop.signal);
      } catch (cause) {
        Object.assign(error, { hidden: false, textContent: `${file.name}: ${cause}` });
        break;
      }
      sent += file.size;
    }
    removeEventListener("beforeunload", warn);
    [zone.hidden, sending.hidden, input.value] = [false, true, ""];
    setTriggerValue("arrived", Date.now());
  }

  input.onchange = () => input.files.length && take([...input.files]);
  zone.ondragover = (event) => { event.preventDefault(); zone.classList.add("over"); };
  zone.ondragleave = () => zone.classList.remove("over");
  zone.ondrop = (event) => {
    event.preventDefault();
    zone.classList.remove("over");
    if (event.dataTransfer.files.length) take([...event.dataTransfer.files]);
  };
}
