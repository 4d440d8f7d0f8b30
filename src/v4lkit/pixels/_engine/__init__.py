"""Checks a conversion's options, plans it and runs the plan. It takes planes, not frames."""
