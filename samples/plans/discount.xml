<?xml version="1.0" encoding="UTF-8"?>
<!-- A price with a yearly rise, a discount and tax. -->
<ESLA Version="1">
  <InformationSection>
    <ContractName>discount</ContractName>
    <Duration>
      <StartDate>2024-01-01</StartDate>
    </Duration>
  </InformationSection>
  <RoleSection>
    <Role Name="Customer">
      <RolePlayer MemberId="0041" IdCodeType="ZZ">
        <OrganizationName>Rubber Nails</OrganizationName>
        <Contact Type="MainContact">
          <Name>Web desk</Name>
          <Address>
            <AddressLine>21 Sample Street</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@rubber-nails.example</EMail>
          <Telephone>555-0141</Telephone>
          <Fax/>
        </Contact>
      </RolePlayer>
    </Role>
    <Role Name="Server">
      <RolePlayer MemberId="0099" IdCodeType="ZZ">
        <OrganizationName>Imaginary Hosting</OrganizationName>
        <Contact Type="MainContact">
          <Name>Accounts desk</Name>
          <Address>
            <AddressLine>99 Placeholder Park</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@imaginary-hosting.example</EMail>
          <Telephone>555-0199</Telephone>
          <Fax/>
        </Contact>
      </RolePlayer>
    </Role>
  </RoleSection>
  <ServicesSection>
    <HTTPService Name="web">
      <ClusterAddress>127.0.0.1</ClusterAddress>
      <Port>18301</Port>
      <Host>discount.example</Host>
      <Priority>100</Priority>
      <Event Value="Initial">
        <ResourceList/>
      </Event>
    </HTTPService>
  </ServicesSection>
  <Price Monthly="1000" Currency="EUR" Discount="10%" Tax="20%" YearlyRise="3%"/>
</ESLA>
