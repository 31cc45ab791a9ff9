"""Between the page and the library: read the controls, ask, and return views.

A panel of the page asks a question, which is a task's name and the fields of the address. The
task runs as a job, and answers with the properties to set. `docs/architecture.md` has the route.
"""
