"""The part of the results gate that holds results against the values that they follow from.

Each rule is stated anew from the method, and calls no code of the stage that it checks.
"""
