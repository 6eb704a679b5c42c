import pickle

from sscwlp import Flow


def test_a_flow_keeps_its_released_fields_beside_its_product():
    flow = pickle.loads(pickle.dumps(Flow(source="Hull", target="York", quantity=2.0, product="soap")))
    assert (flow.source, flow.target, flow.quantity) == tuple(flow) == ("Hull", "York", 2.0)
    assert flow.product == "soap"
