"""Tiny instances, and the model worked out again by brute force with none of the product's code."""

import itertools
import math
from dataclasses import replace

import networkx as nx
import numpy as np
from scipy.optimize import linprog

from districting.clock import Clock
from districting.evaluator import Evaluator
from districting.graph import Graph
from districting.instance import Instance
from districting.pool import Pool
from districting.search.driver import Search


def graph_of(size, edges):
    a, b, minutes = map(np.array, zip(*edges, strict=True))
    return Graph(size, a, b, minutes.astype(float), np.full(len(a), 100.0))


def line(risk, sectors, shift_minutes=100.0, population=None):
    """Areas in a row, a minute apart."""
    size = len(risk)
    people = np.ones((size, 1)) if population is None else np.array(population, dtype=float)
    graph = graph_of(size, [(area, area + 1, 1) for area in range(size - 1)])
    return Instance(graph, sectors, shift_minutes, np.array(risk, dtype=float), people)


def hot_spot():
    """The middle area has 70% of the risk, so two sectors must share it."""
    return line([1, 2, 14, 2, 1], 2, population=[[9, 1], [5, 5], [8, 2], [2, 8], [6, 4]])


def grid(seed, rows=2, columns=3, sectors=2, shift_minutes=60.0):
    random = np.random.default_rng(seed)
    blocks = nx.convert_node_labels_to_integers(nx.grid_2d_graph(rows, columns))
    size = rows * columns
    graph = graph_of(size, [(a, b, random.uniform(0.5, 4)) for a, b in blocks.edges])
    risk = np.floor(random.lognormal(1, 1, size))
    risk[0] += 1
    return Instance(graph, sectors, shift_minutes, risk, random.integers(1, 99, (size, 3)) * 1.0)


def with_calls(instance, seed, busy=0.3):
    """Calls take this part of all the time, unevenly."""
    parts = np.random.default_rng(seed).dirichlet(np.full(instance.graph.size, 3.0))
    return replace(instance, call_minutes=parts * busy * instance.capacity)


def on_calls(instance, plan):
    calls = instance.call_minutes
    return np.array([0.0 if calls is None else calls[list(areas)].sum() for areas in plan])


def searched(instance, lambdas=(1.0,), rules=None, seed=0, threads=1):
    pool = Pool(Evaluator([instance], rules), lambdas)
    Search(pool, Clock(), seed=[seed]).run(threads)
    return pool


def covers(instance):
    """Every plan, as (total travel, sectors, travel of each), lightest first."""
    graph = instance.graph
    network = nx.Graph()
    network.add_weighted_edges_from(zip(graph.a, graph.b, graph.minutes, strict=True))
    travel = {
        areas: 2 * nx.minimum_spanning_tree(network.subgraph(areas)).size("weight")
        for count in range(1, graph.size + 1)
        for areas in itertools.combinations(range(graph.size), count)
        if nx.is_connected(network.subgraph(areas))
    }
    short = [areas for areas in travel if travel[areas] <= instance.shift_minutes]
    plans = itertools.combinations_with_replacement(short, instance.sectors)
    whole = [plan for plan in plans if len(set().union(*plan)) == graph.size]
    return sorted((sum(map(travel.get, plan)), plan, [*map(travel.get, plan)]) for plan in whole)


def linear_score(instance, plan, travel, weights):
    """The paper's equations as they stand: a variable for each membership, then W_s and W_c."""
    area = np.concatenate(plan)
    sector = np.repeat(range(len(plan)), [len(areas) for areas in plan])
    capacity = len(plan) * instance.shift_minutes - on_calls(instance, plan).sum()
    people = instance.population
    demand = instance.risk / instance.risk.sum() * capacity
    goal = people.sum(axis=0) / people.sum() * capacity
    contact = (people / people.sum(axis=1, keepdims=True) / goal)[area].T
    rows = [np.r_[-1.0 * (area == at), due, 0] for at, due in enumerate(demand)]
    rows += [np.r_[-rate, 0, 1] for rate in contact]
    limits = [0] * len(rows)
    if instance.max_contact:
        rows += [np.r_[rate, 0, 0] for rate in contact]
        limits += [instance.max_contact] * len(contact)
    spent = [np.r_[sector == at, 0, 0] for at in range(len(plan))]
    budgets = instance.shift_minutes - np.array(travel) - on_calls(instance, plan)
    if instance.area_cap:
        due = np.maximum(demand, people.sum(axis=1) / people.sum() * capacity)
        rows += [*(np.r_[area == at, 0, 0] for at in range(len(due))), *spent]
        limits += [*instance.area_cap * due, *budgets]
        spent = budgets = None
    found = linprog(-np.r_[np.zeros(len(area)), weights], rows, limits, spent, budgets)
    return -found.fun if found.success else -math.inf


def brute_force(instance, weights, allowed=lambda plan: True):
    best = -math.inf
    for total, plan, travel in covers(instance):
        if 1 - total / instance.capacity <= best:
            break
        if allowed(plan):
            best = max(best, linear_score(instance, plan, travel, weights))
    return best
