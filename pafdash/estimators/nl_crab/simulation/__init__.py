"""Simulated crab and fisheries that several estimators are tested on. They share no arithmetic with those."""
