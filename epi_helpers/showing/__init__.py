"""Results for people: typeset text, figures, widgets and pages."""
