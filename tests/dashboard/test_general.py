"""The general model in the views."""

import formats
from sscwlp import Instance, Market, Plant
from tests.support.dashboard import dashboard, synchronous
from tests.support.plans import NETWORK


@synchronous
async def test_plants_sizes_products_transfers_and_service(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    async with dashboard(NETWORK, size=(100, 30), warnings=["took [m2] for pallets"]) as user:
        await user.see("Optimal", "1 warning", "No plan is cheaper under the 4 rules in force")
        result = user.bench.run.result
        await user.see(f"run 1 · {result.method}", r"Selected: 2 of 3 plants", r"▲ Tezpur .*by product")
        await user.see(rf"Indore +{result.sizes['Indore']} ")
        views = {
            "2": ["All 3 plants and 3 warehouses", r"▲ Kochi +□ closed", r"Surat +□ closed +forced"],
            "4": [
                r"Delhi +30 ",
                r"Tezpur \(direct",
                r"Products, in their own units.*\n.*\n tea +50 .*\n rice +15 ",
            ],
            "5": [r"Plant fixed +900", "Warehouse fixed", r"▲ Pune +900"],
            "6": ["▲Tezpur|Tezpur▲", "△Kochi|Kochi△"],
            "7": [r"50%\s+of\s+demand\s+within\s+850", r"Warning: took \[m2\] for pallets", "demand of tea"],
            "9": [r"850 +50\.0% +━"],
        }
        for key, patterns in views.items():
            await user.press(key)
            await user.see(*patterns)
        await user.press("3", "end")
        await user.see("Into Indore", r"Nagpur \(transfer\) +(tea|rice)", r"Delhi +rice +10 ")
        await user.press("w", "enter")
        await user.see("Saved")
    saved = formats.read_result("Tea-and-rice-plan.json")
    assert (saved.notes, saved.sizes) == (["took [m2] for pallets"], result.sizes)


@synchronous
async def test_plants_are_forced_in_a_network_without_warehouses():
    instance = Instance(
        plants=[Plant("Near", 30), Plant("Far", 30), Plant("Dear", 50, 9)],
        markets=[Market("Alpha", 25), Market("Beta", 15)],
        direct=[[1, 1], [3, 2], [1, 1]],
    )
    async with dashboard(instance) as user:
        await user.see("Optimal +50 ", "Selected: 3 of 3 plants", r"Near +30 +30")
        assert "arehouse" not in user.screen and "Service" not in user.screen
        await user.press("3", "down")
        await user.see("Out of Far: 10", r"Beta +10 +20")
        await user.press("c", "r")
        await user.see(r"Against run 1: cost \+80 .* closes plant Far", "Optimal", "2 of 3 plants")
        await user.press("7")
        await user.see("No plan is cheaper with plant Far forced closed")
        await user.press("u", "r")
        await user.see("Against run 2: cost -80 .* opens plant Far", "3 of 3 plants")
