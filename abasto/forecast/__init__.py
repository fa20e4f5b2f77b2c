"""Forecasts of demand and supply, and the safety stock that their error calls for."""
