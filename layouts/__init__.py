"""Components only: what each page and panel looks like."""
