"""The independent check of a plan. It shares no code with the model, or with derived weights."""
