"""Uses a writable server of the people, whose endpoint and token are the arguments, as these libraries' users do."""

import sys

from rdflib import Dataset, Graph, Literal, Namespace
from rdflib.graph import DATASET_DEFAULT_GRAPH_ID
from rdflib.plugins.stores.sparqlstore import SPARQLStore, SPARQLUpdateStore
from SPARQLWrapper import CSV, GET, JSON, POST, POSTDIRECTLY, TURTLE, URLENCODED, SPARQLWrapper
from SPARQLWrapper.SPARQLExceptions import QueryBadFormed, Unauthorized

endpoint, token = sys.argv[1:]
ex = Namespace("http://example.org/")
name = Literal("Ada & <É>", lang="en")


def same(got, want):
    if got != want:
        raise AssertionError(f"got {got!r}, want {want!r}")


def raises(kind, call):
    try:
        call()
    except kind:
        return
    raise AssertionError(f"no {kind.__name__}")


for method in ("GET", "POST", "POST_FORM"):
    for form in ("xml", "json"):
        graph = Graph(SPARQLStore(endpoint, method=method, returnFormat=form), DATASET_DEFAULT_GRAPH_ID)
        same(len(graph), 4)
        same(set(graph.objects(ex.ada)), {ex.bo, name, Literal(36)})
        same(graph.query("ASK { ?x ?p 37 }").askAnswer, False)

store = SPARQLStore(endpoint)
same(list(Graph(store, ex.one)), [(ex.ada, ex.likes, ex.tea)])
same(set(store.contexts()), {ex.one, ex.two})
same(set(store.query(f"CONSTRUCT WHERE {{ ?x <{ex.name}> ?n }}")), {(ex.ada, ex.name, name)})

writer = SPARQLUpdateStore(endpoint, endpoint, auth=("anyone", token))
graph = Dataset(writer).graph(ex.three)
graph.add((ex.cy, ex.name, Literal("Cy\n\"C\"")))
graph.add((ex.cy, ex.age, Literal(7)))
graph.remove((ex.cy, ex.age, None))
same(list(graph), [(ex.cy, ex.name, Literal("Cy\n\"C\""))])
writer.remove_graph(graph)
same(len(graph), 0)


def wrap(text, form=None, method=GET, body=URLENCODED):
    client = SPARQLWrapper(endpoint)
    client.setQuery(f"PREFIX ex: <{ex}>\n{text}")
    client.setMethod(method)
    client.setRequestMethod(body)
    if form:
        client.setReturnFormat(form)
    return client


for method, body in ((GET, URLENCODED), (POST, URLENCODED), (POST, POSTDIRECTLY)):
    client = wrap("SELECT ?y { ?x ex:likes ?y }", JSON, method, body)
    client.addDefaultGraph(str(ex.two))
    same(client.queryAndConvert()["results"]["bindings"], [{"y": {"type": "uri", "value": str(ex.jam)}}])
same(wrap("ASK {}").queryAndConvert().getElementsByTagName("boolean")[0].firstChild.data, "true")
same(wrap("SELECT ?n { ?x ex:age ?n }", CSV).queryAndConvert(), b"n\r\n36\r\n")
same(set(wrap("DESCRIBE ex:bo").queryAndConvert()), {(ex.bo, ex.knows, ex.cy)})
same(len(Graph().parse(data=wrap("DESCRIBE ex:ada", TURTLE).queryAndConvert(), format="turtle")), 3)
raises(QueryBadFormed, wrap("SELECT {").query)

for n, body in enumerate((URLENCODED, POSTDIRECTLY)):
    client = wrap(f"INSERT DATA {{ ex:cy ex:age {n} }}", method=POST, body=body)
    raises(Unauthorized, client.query)
    client.setCredentials("anyone", token)
    client.query()
    same(wrap(f"ASK {{ ex:cy ex:age {n} }}", JSON).queryAndConvert()["boolean"], True)

print("done")
