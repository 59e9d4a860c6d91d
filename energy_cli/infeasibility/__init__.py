"""Why a scenario has no least-cost plan: by arithmetic on its inputs, or by one more solve."""
