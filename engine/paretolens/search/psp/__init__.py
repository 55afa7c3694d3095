"""Pareto Set Pursuing for mixed variables: Z. O. Khokhar, H. Vahabzadeh, A. Ziai, G. G. Wang and
C. Menon, "On the Performance of the Pareto Set Pursuing (PSP) Method for Mixed-Variable
Multi-Objective Design Optimization".
"""
