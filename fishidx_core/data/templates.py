"""A small example of each kind of table, to download and fill in."""

from fishidx_core.data.table import Kind


def template(kind: Kind) -> str:
    """A few made-up rows in a layout that the reader takes."""
    return {
        "indices": "index,year,value,cv\n"
        "Spring survey,2021,12.1,0.2\nSpring survey,2022,10.4,0.2\nSpring survey,2023,9.6,0.25\n"
        "Longline,2021,310,0.1\nLongline,2022,295,0.1\nLongline,2023,240,0.1\n",
        "cvs": "year,Spring survey,Longline\n2021,0.2,0.1\n2022,0.2,0.1\n2023,0.25,0.1\n",
        "ages": "year,age,count\n2023,3,120\n2023,4,85\n2023,5,51\n2023,6,38\n2023,7,20\n2023,8+,31\n",
        "weights": "year,3,4,5,6+\n2021,810,1260,1790,2900\n2022,790,1310,1750,2840\n2023,835,1240,1820,2950\n",
        "cpue": "fleet,year,age,cpue,timing\n"
        "Spring survey,2022,2,140,0.25\nSpring survey,2022,3,61,0.25\nSpring survey,2022,4,35,0.25\n"
        "Spring survey,2023,2,95,0.25\nSpring survey,2023,3,72,0.25\nSpring survey,2023,4,29,0.25\n",
        "maturity": "age,maturity\n1,0\n2,0.15\n3,0.55\n4,0.9\n5,1\n6+,1\n",
        "natural_mortality": "age,M\n1,0.6\n2,0.35\n3,0.25\n4,0.2\n5,0.2\n6+,0.2\n",
    }[kind]
