"""The compact linear program, built with linopy."""
