"""Tags as columns of the results' /trips. Each has its tag's own name in the attribute `tag`."""

from collections.abc import Collection, Iterable, Iterator

import h5py

from jostle.base.tags import tags_as_json
from jostle.storage.archive.listing import link_name
from jostle.storage.hdf5.attributes import text_attribute
from jostle.storage.hdf5.links import datasets_in

TAGS = "tags"  # the text of a journal's record that holds them all, as JSON
TAG = "tag"
PREFIX = "tag_"


def tag_links(tags: Collection[str], own: Iterable[str]) -> dict[str, str]:
    """A dataset's name for each tag, beside jostle's `own` columns.

    >>> tag_links(["a/b", "device", "tag_device"], ["device"])
    {'a/b': 'a%2Fb', 'device': 'tag_tag_device', 'tag_device': 'tag_device'}
    """
    reserved, links = set(own), {}
    taken = reserved.union(tags)
    for tag in sorted(tags):
        header = tag
        if tag in reserved:
            while header in taken:
                header = PREFIX + header
            taken.add(header)
        links[tag] = link_name(header)
    return links


def header_of(link: str, dataset: h5py.Dataset) -> str:
    """What a table calls a dataset: its name, without the escapes that a tag's may need."""
    tag = text_attribute(dataset, TAG) if "%2" in link else ""
    return link.removesuffix(link_name(tag)) + tag


def stored_tags(trips: h5py.Group) -> dict[str, str]:
    """The dataset's name for each tag."""
    return {tag: link for link, item in datasets_in(trips) if (tag := text_attribute(item, TAG))}


class TagTexts:
    """The tags' columns, sliced as one column of the journal's texts."""

    def __init__(self, trips: h5py.Group) -> None:
        self._columns = {tag: trips[link].asstr() for tag, link in stored_tags(trips).items()}
        self._rows = range(len(trips["name"]))

    def __getitem__(self, rows: slice) -> Iterator[str]:
        block = {tag: column[rows] for tag, column in self._columns.items()}
        for row in range(len(self._rows[rows])):
            yield tags_as_json({tag: values[row] for tag, values in block.items()})
