"""Centres as users keep them: lists, tables, Kconfig files and FeatureIDE's XML.

A reader notes where each value stands in the text, so a repair changes nothing else.
"""
