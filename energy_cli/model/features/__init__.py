"""One module for each feature of the model.

It holds the feature's variables, rows and costs, names the inputs behind each, and says which
limits may be relaxed. Rows exist only where they restrict.
"""
