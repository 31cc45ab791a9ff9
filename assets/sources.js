// Where the Analyse page's series comes from: an example, an upload or a simulation.
(() => {
  const MEGABYTE = 1024 * 1024;
  const SENDING_MS = 180000;
  const left = {}; // by source: its fields as the user left them
  let opener, sendingTimer;

  const current = ({ example, upload } = gou.form.fields) => (example ? "example" : upload ? "upload" : "simulate");

  function show(source) {
    if (gou.form.conditions.source === source) return;
    gou.form.conditions.source = source;
    gou.form.reveal();
    gou.setProps("source", { value: source });
  }

  function showUpload() {
    show("upload");
    document.querySelector(".sidebar-toggle").setAttribute("aria-expanded", true);
  }

  function refuse(message) {
    clearTimeout(sendingTimer);
    showUpload();
    gou.status.message("open", "error", message);
  }

  function opened({ fields, deleted }) {
    if (deleted) {
      gou.sources.start(left.example ?? Object.values(gou.setup.examples)[0]);
      delete left.upload;
      show("upload");
      return gou.status.message("open", "note", "The file is deleted from the server.");
    }
    gou.sources.start(fields);
    gou.setProps("paste", { value: "" });
    document.querySelector(".sidebar-toggle").setAttribute("aria-expanded", false);
  }

  // dcc.Upload says nothing of a file that is too large, so files pass through here first.
  function take(files) {
    const [file] = files;
    const limit = gou.setup.uploadMegabytes;
    if (files.length > 1) return refuse("Drop one file at a time. The command `gou detect` takes many.");
    if (file.size > limit * MEGABYTE) {
      const size = (file.size / MEGABYTE).toPrecision(3);
      return refuse(`${file.name} is ${size} MB, over the limit of ${limit} MB. Keep only the columns and dates you need.`);
    }
    showUpload();
    gou.status.progress("open", "Sending the file");
    clearTimeout(sendingTimer);
    sendingTimer = setTimeout(() => refuse("The server did not take the file. Drop it again."), SENDING_MS);
    const reader = new FileReader();
    reader.onload = () => gou.setProps("upload", { filename: file.name, contents: reader.result });
    reader.onerror = () => refuse(`${file.name} cannot be opened. If it is a folder, drop a file from it.`);
    reader.readAsDataURL(file);
  }

  function catchFiles() {
    const carriesFiles = (event) => event.dataTransfer?.types.includes("Files");
    const listen = (type, handle) => window.addEventListener(type, handle, { capture: true });
    listen("dragover", (event) => {
      if (!carriesFiles(event)) return;
      event.preventDefault();
      document.body.classList.add("dropping");
    });
    listen("dragleave", (event) => event.relatedTarget || document.body.classList.remove("dropping"));
    listen("drop", (event) => {
      document.body.classList.remove("dropping");
      if (!event.dataTransfer?.files.length) return;
      event.preventDefault();
      event.stopPropagation();
      take([...event.dataTransfer.files]);
    });
    listen("change", (event) => {
      if (event.target.type !== "file" || !event.target.files.length) return;
      event.stopPropagation();
      take([...event.target.files]);
      event.target.value = "";
    });
    listen("paste", (event) => {
      const text = event.clipboardData.getData("text");
      if (event.target.id !== "paste" || !text) return;
      event.preventDefault(); // a text box is slow with many thousands of lines
      take([new File([text], "pasted.txt")]);
    });
  }

  gou.sources = {
    open() {
      opener = new gou.Panel("open", { working: "Reading the file", done: opened });
      catchFiles();
      this.refresh(["example"]);
    },

    refresh(changed) {
      left[current()] = gou.form.fields;
      if (changed.some((name) => ["example", "upload", "regimes"].includes(name))) show(current());
    },

    // A new series, with these fields and the open tab.
    start: (fields) => gou.form.replace({ ...fields, tab: gou.form.fields.tab }),
  };

  gou.callbacks.choseSource = (source) => {
    if (!source || source === gou.form.conditions.source) return;
    show(source);
    const first = { example: gou.setup.examples, simulate: gou.setup.presets }[source] ?? {};
    const fields = left[source] ?? Object.values(first)[0];
    if (fields) gou.sources.start(fields);
  };

  gou.callbacks.uploaded = ({ token, error }) => {
    clearTimeout(sendingTimer);
    if (error) refuse(error.message);
    else opener.ask(gou.form.fields, { token });
  };

  gou.actions["delete-upload"] = () => opener.ask(gou.form.fields, { token: null }, { again: true });
})();
