// Files and text on their way in and out.
(() => {
  const MEGABYTE = 1024 * 1024;
  const SLIDE_SCALE = 2;
  const refuse = (error) => gou.setProps("uploaded", { data: { error } });

  // dcc.Upload takes drops only on itself, and says nothing of a file that is too large.
  function take(event, files, target = "upload") {
    const limit = Number(document.querySelector(".dropzone")?.dataset.megabytes);
    const [file] = files;
    if (!limit || !file) return;
    event.preventDefault();
    event.stopPropagation();
    gou.setProps("sidebar-toggle", { "aria-expanded": "true" });
    if (files.length > 1) return refuse("Drop one file first. “Add a file” then takes the others.");
    if (file.size > limit * MEGABYTE) {
      const size = (file.size / MEGABYTE).toPrecision(3);
      return refuse(`${file.name} is ${size} MB, over the limit of ${limit} MB. Keep only the columns and dates you need.`);
    }
    const reader = new FileReader();
    reader.onload = () => gou.setProps(target, { filename: file.name, contents: reader.result });
    reader.onerror = () => refuse(`${file.name} cannot be opened. If it is a folder, drop a file from it.`);
    reader.readAsDataURL(file);
  }

  gou.on("dragover", "body:has(.dropzone)", (event, body) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    body.classList.add("dropping");
  });
  gou.on("dragleave", "body", (event, body) => event.relatedTarget || body.classList.remove("dropping"));
  gou.on("drop", "body", (event, body) => {
    body.classList.remove("dropping");
    take(event, [...(event.dataTransfer?.files ?? [])]);
  });
  gou.on("change", "input[type=file]", (event, input) => {
    take(event, [...input.files], input.closest("#add-file")?.id);
    input.value = "";
  });
  // A text box is slow with many thousands of lines.
  gou.on("paste", "#paste", (event) => {
    const text = event.clipboardData.getData("text");
    if (text) take(event, [new File([text], "pasted.txt")]);
  });

  gou.rememberUpload = (news, own) => {
    if (news?.token) gou.setProps("own-files", { data: [...(own ?? []), news.token] });
  };
  // A refused file is forgotten on request, or once the user goes on with the previous series.
  gou.forgetRefusal = () => document.querySelector("[data-dismiss]") && gou.setProps("uploaded", { data: null });
  gou.on("click", "[data-dismiss]", gou.forgetRefusal);

  gou.saveImage = ({ figure, format, filename }) => {
    const { width, height } = figure.layout;
    Plotly.downloadImage(figure, { format, filename, width, height, scale: SLIDE_SCALE });
  };

  // data-copy names the element whose text to copy; left empty, it copies the address.
  gou.on("click", "[data-copy]", async (_event, button) => {
    const text = button.dataset.copy ? document.querySelector(button.dataset.copy).textContent : location.href;
    try {
      await navigator.clipboard.writeText(text);
    } catch {
      // A classroom's server is often plain http, where there is no clipboard API.
      const holder = Object.assign(document.createElement("textarea"), { value: text });
      button.after(holder);
      holder.select();
      document.execCommand("copy");
      holder.remove();
      button.focus();
    }
    const label = button.lastElementChild;
    label.dataset.text ??= label.textContent;
    label.textContent = "Copied";
    setTimeout(() => (label.textContent = label.dataset.text), 1500);
  });
})();
