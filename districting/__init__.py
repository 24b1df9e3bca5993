"""The mathematics of equitable police districting: arrays in, arrays out."""

from districting.compromise import Payoff, Proof

__all__ = ["Payoff", "Proof"]
