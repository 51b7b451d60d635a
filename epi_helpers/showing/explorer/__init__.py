"""The explorer: `study` holds its state and works without a screen; `widgets` puts it on one."""
