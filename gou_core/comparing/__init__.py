"""Several series: each screened for changes of its own, or all searched for common ones."""
