"""From what users type to a `Problem`: keys, costs, arrays and the network builders."""
