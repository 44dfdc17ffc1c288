from vrpb_farthest import FarthestInsertion

from vrpb_framework.testing import conformance

test_conformance = conformance(FarthestInsertion())
