from ballsat.core.profile import Account, Profile, merged


class Counter:
    work = found = 0

    def spend(self, work, found=0):
        self.work, self.found = self.work + work, self.found + found

    def finds(self):
        return {"found": self.found}


def totals(accounts):
    return {name: (each.work, each.finds["found"]) for name, each in accounts.items()}


def test_inner_sections_and_pauses_are_not_charged_to_the_outer(monkeypatch):
    profile, counter = Profile(), Counter()
    monkeypatch.setattr("ballsat.core.profile.perf_counter", lambda: counter.work / 2)

    def inner():
        for _ in range(3):
            counter.spend(10, 1)
            with profile.section("innermost", counter):
                counter.spend(100)
            yield

    def outer():
        counter.spend(1, 5)
        yield from profile.steps("inner", counter, inner())
        counter.spend(1)

    for _ in profile.steps("outer", counter, outer()):
        counter.spend(1000, 1000)
    assert totals(profile.accounts) == {"outer": (2, 5), "inner": (30, 3), "innermost": (300, 0)}
    assert all(account.seconds == account.work / 2 for account in profile.accounts.values())


def test_profiles_add_up():
    one = {"a": Account(1, 2, {"found": 3})}
    other = {"a": Account(1, 5, {"found": 1}), "b": Account(0, 1, {"found": 0})}
    assert totals(merged([one, other])) == {"a": (7, 4), "b": (1, 0)}
    assert totals(one) == {"a": (2, 3)}
