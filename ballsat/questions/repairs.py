"""The lanes of `ball` and `nearest` by name. Each is built from a goal, and imported only then."""

REPAIR_LANES = {
    "cover": "ballsat.repair.balls:paper_lane",
    "dantsin": "ballsat.repair.balls:dantsin_lane",
    "bound": "ballsat.repair.bound:Bound",
    "cores": "ballsat.repair.cores:Cores",
    "learn": "ballsat.repair.descent:Descent",
    "solve": "ballsat.questions.nearest:AnyModel",
}
NEAREST_METHODS = ("auto", "bound", "cores", "learn")
BALL_METHODS = ("auto", "cover", "dantsin", "bound", "cores", "learn")
