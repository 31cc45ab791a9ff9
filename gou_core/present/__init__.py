"""Words, tables, figures and exports: functions of a result."""
