"""Weather files, and the profiles of sun, wind and heat that follow from them.

pvlib takes a second to import, so each function that needs it imports it.
"""
