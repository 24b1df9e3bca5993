"""Plain data: settings, scenarios, results and the scores that they carry."""
