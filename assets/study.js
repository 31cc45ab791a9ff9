// The Study page. A study can be long, so only the button starts one.
(() => {
  let study, exporter;
  let started = null; // the fields of the study that was last asked for
  let finished = null;

  function run(fields) {
    const views = Object.keys(gou.setup.views).map((name) => [name, gou.form.fields[name]]);
    started = fields;
    study.ask({ ...fields, ...Object.fromEntries(views) }, {}, { again: true });
  }

  gou.pages.Study = {
    open() {
      study = new gou.Panel("study", {
        working: "Simulating and searching",
        done(_answer, fields) {
          finished = fields;
          gou.form.blame(null);
        },
        failed: (error) => gou.form.blame(error),
      });
      exporter = gou.exportPanel("study-export");
      run(gou.form.fields);
    },

    changed(names, { revisited }) {
      if (revisited) run(gou.form.fields);
      else if (names.every((name) => name in gou.setup.views)) run(study.active ? started : (finished ?? started));
      else if (!study.active) {
        gou.status.message("study", "note", "The settings have changed.", [["Run with them", gou.actions["run-study"]]]);
      }
    },

    usePreset: (fields) => gou.form.set(fields),
  };

  gou.actions["run-study"] = () => {
    gou.status.clear("study");
    document.querySelector(".sidebar-toggle").setAttribute("aria-expanded", false);
    run(gou.form.fields);
  };

  gou.actions["study-export"] = ({ dataset: { kind } }) => {
    if (finished) exporter.ask(finished, { kind }, { again: true });
  };
})();
