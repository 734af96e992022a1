"""This module stores tags as columns of the results' /trips, and finds them again.

Each such dataset has the tag's own name in its attribute `tag`.
"""

from collections.abc import Collection, Iterator

import h5py

from jostle.base.tags import tags_as_json
from jostle.storage.archive.listing import link_name
from jostle.storage.hdf5.attributes import text_attribute
from jostle.storage.hdf5.links import follow_link

TAGS = "tags"  # This text of a journal's record holds all of a trip's tags, as JSON.
TAG = "tag"
PREFIX = "tag_"


def tag_links(tags: Collection[str], reserved: Collection[str]) -> dict[str, str]:
    """Choose a dataset's name for each tag. The `reserved` names are jostle's own columns.

    >>> tag_links(["a/b", "device", "tag_device"], ["device"])
    {'a/b': 'a%2Fb', 'device': 'tag_tag_device', 'tag_device': 'tag_device'}
    """
    links = {}
    taken = {*reserved, *tags}
    for tag in sorted(tags):
        header = tag
        if tag in reserved:
            while header in taken:
                header = PREFIX + header
            taken.add(header)
        links[tag] = link_name(header)
    return links


def header_of(link: str, dataset: h5py.Dataset) -> str:
    """Return a dataset's header in a table: its name, without the escapes of a tag's name."""
    tag = text_attribute(dataset, TAG) if "%2" in link else ""
    return link.removesuffix(link_name(tag)) + tag


def stored_tag_links(trips: h5py.Group) -> dict[str, str]:
    """Return the name of the dataset that holds each tag."""
    links = {}
    for link in trips:
        member = follow_link(trips, link)
        if isinstance(member, h5py.Dataset) and (tag := text_attribute(member, TAG)):
            links[tag] = link
    return links


class TagTexts:
    """A view of all the tags' columns as one column, with each trip's tags as JSON."""

    def __init__(self, trips: h5py.Group) -> None:
        self._columns = {tag: trips[link].asstr() for tag, link in stored_tag_links(trips).items()}
        self._rows = range(len(trips["name"]))

    def __getitem__(self, rows: slice) -> Iterator[str]:
        block = {tag: column[rows] for tag, column in self._columns.items()}
        for row in range(len(self._rows[rows])):
            yield tags_as_json({tag: values[row] for tag, values in block.items()})
