"""A small plant, kept in its own terms, whose plan can be worked out by hand.

The oven bakes 100 loaves a month, each from half a kilo of flour: one sack of 50 kg a month, at 25
dollars of 4 soles. The hotel's 130 loaves are due in January, so 30 are late; the café's 20 are on
time in February. Nothing else is sold, so February bakes 50. Lot L7, 2 sacks of sugar that nothing
uses, expires in January and costs 0.1 a kilo to throw away.
"""

PLANT = {
    "items": "item,unit,waste_cost\nbread,loaf,\nflour,kg,\nsugar,kg,0.1",
    "units": "item,unit,size\nflour,sack 50 kg,50\nsugar,sack,25",
    "exchange_rates": "currency,rate\nUSD,4",
    "suppliers": "supplier,item,unit,currency,price\nmill,flour,sack 50 kg,USD,25",
    "recipes": "recipe,unit_cost\nbake,1",
    "recipe_items": "recipe,item,role,quantity,unit\nbake,flour,input,500,g\nbake,bread,output,1,",
    "recipe_resources": "recipe,resource,quantity\nbake,oven,1",
    "resources": "resource,capacity\noven,100",
    "stock": "item,holding_cost\nbread,0.1\nflour,0.1",
    "stock_lots": "item,lot,quantity,unit,expires\nsugar,L7,2,sack,2027-01-25",
    "demand": "item,quantity,price\nbread,0,5",
    "sales_orders": "order,customer,item,due,quantity,late_cost\n"
    "A-1,hotel,bread,2027-01-20,130,1\nA-2,café,bread,2027-02-10,20,1",
}
