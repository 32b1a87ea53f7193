from catalog.mechanisms.as_dict import mechanism_to_dict as mechanism_to_dict
